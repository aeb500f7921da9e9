# defects: e105-reversed-swapped e105-id-alone unescaped-purpose declaration-matched-as-text
format: 1
known_failures:
  - {case: E105/header/czech-text, reason: ticket 1}
  - {case: E105/meaning/id-inclusive, reason: ticket 1}
  - {case: E105/protocol/other-declaration, reason: ticket 1}
  - {case: E105/status/interval-reversed, reason: ticket 1}
