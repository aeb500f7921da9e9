format: 1
known_failures:
  - {case: E303/status/date-*, reason: ticket 7, expires: 2999-12-31}
