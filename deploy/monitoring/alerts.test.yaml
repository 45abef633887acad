# promtool test rules alerts.test.yaml. In each case node a has the trouble, and node b only comes near it.
rule_files: [alerts.yaml]

tests:
  - name: a halt that lasts
    interval: 30s
    input_series:
      - { series: 'galata_halted{instance="a"}', values: 0 1 1 1 1 }
      - { series: 'galata_halted{instance="b"}', values: 0 1 0 1 1 }
    alert_rule_test:
      - { alertname: GalataChainHalted, eval_time: 1m }
      - alertname: GalataChainHalted
        eval_time: 2m
        exp_alerts:
          - exp_labels: { instance: a, severity: critical }
            exp_annotations: { summary: a sees the chain halted; its /status says why }

  - name: one of four silent, one of seven, and none of one
    interval: 1m
    input_series:
      - { series: 'galata_validator_silent{instance="a", validator="0x1"}', values: 1x6 }
      - { series: 'galata_validator_silent{instance="a", validator="0x2"}', values: 0x6 }
      - { series: 'galata_validators{instance="a"}', values: 4x6 }
      - { series: 'galata_quorum{instance="a"}', values: 3x6 }
      - { series: 'galata_validator_silent{instance="b", validator="0x1"}', values: 1x6 }
      - { series: 'galata_validators{instance="b"}', values: 7x6 }
      - { series: 'galata_quorum{instance="b"}', values: 5x6 }
      - { series: 'galata_validator_silent{instance="c", validator="0x1"}', values: 0x6 }
      - { series: 'galata_validators{instance="c"}', values: 1x6 }
      - { series: 'galata_quorum{instance="c"}', values: 1x6 }
    alert_rule_test:
      - alertname: GalataQuorumAtRisk
        eval_time: 6m
        exp_alerts:
          - exp_labels: { instance: a, severity: warning }
            exp_annotations: { summary: The loss of one more validator would halt the chain }

  - name: a silent validator, a failing one and a sound one
    interval: 1m
    input_series:
      - { series: 'galata_validator_silent{instance="a", validator="0x1"}', values: 1x30 }
      - { series: 'galata_missed_turns_total{instance="a", validator="0x1"}', values: 0+2x30 }
      - { series: 'galata_validator_silent{instance="a", validator="0x2"}', values: 0x30 }
      - { series: 'galata_missed_turns_total{instance="a", validator="0x2"}', values: 0+2x30 }
      - { series: 'galata_validator_silent{instance="a", validator="0x3"}', values: 0x30 }
      - { series: 'galata_missed_turns_total{instance="a", validator="0x3"}', values: 90x30 }
    alert_rule_test:
      - alertname: GalataValidatorSilent
        eval_time: 6m
        exp_alerts:
          - exp_labels: { instance: a, validator: "0x1", severity: warning }
            exp_annotations: { summary: a does not hear validator 0x1 }
      - alertname: GalataValidatorMissesTurns
        eval_time: 30m
        exp_alerts:
          - exp_labels: { instance: a, validator: "0x2", severity: warning }
            exp_annotations: { summary: "Validator 0x2 is connected, but its rounds fail" }

  - name: the first equivocation
    interval: 1m
    input_series:
      - { series: 'galata_equivocations_total{instance="a", validator="0x1"}', values: 0 0 1 }
      - { series: 'galata_equivocations_total{instance="a", validator="0x2"}', values: 0 0 0 }
    alert_rule_test:
      - alertname: GalataEquivocation
        eval_time: 2m
        exp_alerts:
          - exp_labels: { instance: a, validator: "0x1", severity: critical }
            exp_annotations: { summary: Validator 0x1 signed twice; /validators has the proof }

  - name: a node down, and a target that is no node
    interval: 1m
    input_series:
      - { series: 'up{instance="a"}', values: 1 0x20 }
      - { series: 'galata_validators{instance="a"}', values: 4 stale }
      - { series: 'up{instance="b"}', values: 1 0x20 }
    alert_rule_test:
      - alertname: GalataNodeDown
        eval_time: 20m
        exp_alerts:
          - exp_labels: { instance: a, severity: critical }
            exp_annotations: { summary: a cannot be scraped }

  - name: not ready, with a database and without
    interval: 1m
    input_series:
      - { series: 'galata_ready{instance="a"}', values: 0x11 }
      - { series: 'galata_database_up{instance="a"}', values: 1x11 }
      - { series: 'galata_ready{instance="b"}', values: 0x11 }
      - { series: 'galata_database_up{instance="b"}', values: 0x11 }
    alert_rule_test:
      - alertname: GalataNodeNotReady
        eval_time: 11m
        exp_alerts:
          - exp_labels: { instance: a, severity: warning }
            exp_annotations: { summary: "a is not ready; its /status says why" }
      - alertname: GalataDatabaseAway
        eval_time: 2m
        exp_alerts:
          - exp_labels: { instance: b, severity: critical }
            exp_annotations: { summary: b cannot use its database; its /status says why }

  - name: states that need an operator, and one that does not
    interval: 1m
    input_series:
      - { series: 'galata_state{instance="a", state="key-in-use"}', values: 1x10 }
      - { series: 'galata_state{instance="a", state="blocks-lost"}', values: 0x10 }
      - { series: 'galata_state{instance="b", state="refusing-blocks"}', values: 1x10 }
      - { series: 'galata_state{instance="c", state="cannot-build"}', values: 1x10 }
      - { series: 'galata_state{instance="d", state="syncing"}', values: 1x10 }
    alert_rule_test:
      - alertname: GalataKeyInUse
        eval_time: 1m
        exp_alerts:
          - exp_labels: { instance: a, state: key-in-use, severity: critical }
            exp_annotations: { summary: Another node runs with the key of a; stop one of the two }
      - alertname: GalataNodeStopped
        eval_time: 3m
        exp_alerts:
          - exp_labels: { instance: b, state: refusing-blocks, severity: critical }
            exp_annotations: { summary: b is refusing-blocks; its /status says what to do }
      - alertname: GalataCannotBuild
        eval_time: 6m
        exp_alerts:
          - exp_labels: { instance: c, state: cannot-build, severity: warning }
            exp_annotations: { summary: c cannot build blocks; its /status says why }

  - name: clocks, restarts and mailboxes
    interval: 1m
    input_series:
      - { series: 'galata_clock_skew_seconds{instance="a"}', values: 9x10 }
      - { series: 'galata_clock_skew_seconds{instance="b"}', values: 1x10 }
      - { series: 'galata_actor_restarts_total{instance="a", actor="height"}', values: 0+5x10 }
      - { series: 'galata_actor_restarts_total{instance="b", actor="height"}', values: 0 0 2x8 }
      - { series: 'galata_mailbox_depth{instance="a", actor="pool"}', values: 5000x10 }
      - { series: 'galata_mailbox_depth{instance="b", actor="pool"}', values: 0x8 5000 0 }
      - { series: 'galata_actors_answering{instance="b"}', values: 1x10 }
      - { series: 'galata_actors_answering{instance="c"}', values: 0x10 }
    alert_rule_test:
      - alertname: GalataClockSkew
        eval_time: 10m
        exp_alerts:
          - exp_labels: { instance: a, severity: warning }
            exp_annotations: { summary: The clocks of a and a peer disagree; /peers says which }
      - alertname: GalataActorRestarting
        eval_time: 10m
        exp_alerts:
          - exp_labels: { instance: a, actor: height, severity: warning }
            exp_annotations: { summary: height keeps restarting on a }
      - alertname: GalataActorsStuck
        eval_time: 9m
        exp_alerts:
          - exp_labels: { instance: a, severity: warning }
            exp_annotations: { summary: Actors on a do not keep up; /actors says which }
          - exp_labels: { instance: c, severity: warning }
            exp_annotations: { summary: Actors on c do not keep up; /actors says which }
