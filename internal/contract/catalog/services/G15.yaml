service: G15
name: GsbOverPodporuReklamace
soap_action: gsbOverPodporuReklamace
soap_action_inferred: true
namespace: urn:cz:isvs:gsb:schemas:GsbOverPodporuReklamace:v1
request_element: OverPodporuReklamace
system: isss
example_source: §6.2
sections: {§8.2: §5.1, §11.1.1: §7.2, §12: §7.3}
result: GsbOdpoved
result_source: §7.1.3

statuses:
  - id: complaints-off
    situation: complaints are switched off
    status: VAROVANI
    subcode: SPECIFIKACE V POPISU
    text_starts_with: IPA:OPR01
    source: §7.2.2.1
    means: environment
  - id: not-supported
    situation: no context supports complaints
    status: VAROVANI
    subcode: NENALEZENO
    text_starts_with: IPA:OPR02
    source: §7.2.2.2
    means: empty
  - id: context-of-other-agenda
    situation: the agenda and the context disagree
    status: CHYBA
    subcode: SPECIFIKACE V POPISU
    text_starts_with: IPA:OPR00
    source: §6.1.3, §7.2.2.3
    about: [Agenda, KontextKod]
    when: {outside: [KontextKod, Agenda]}

records: SeznamKontextu
records_are_words: true
filters:
  - {parameter: Agenda, test: within, source: §5.1}
  - {parameter: KontextKod, test: equal, source: §5.1}

test_data:
  - {name: agenda, element: Agenda, in_example: true, default: A419, doc: an agenda with a context that supports complaints}
  - {name: context, element: KontextKod, in_example: true, default: A419.1, doc: that context}
  - {name: unsupported_agenda, element: Agenda, default: A420, doc: an agenda in which no context supports complaints}
  - {name: unsupported_context, element: KontextKod, default: A420.1, doc: a context of that agenda}
  - {name: complaints, default: "on", choices: ["on", "off"], doc: "on, or off where the environment has complaints switched off"}
