# Prometheus alert rules. They assume no job name, and each fires for the node that sees the trouble.
groups:
  - name: galata-chain
    rules:
      - alert: GalataChainHalted
        expr: galata_halted == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} sees the chain halted; its /status says why"

      - alert: GalataQuorumAtRisk
        expr: |
          sum without (validator) (galata_validator_silent) > 0
          and sum without (validator) (galata_validator_silent) == galata_validators - galata_quorum
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The loss of one more validator would halt the chain"

      - alert: GalataValidatorSilent
        expr: galata_validator_silent == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} does not hear validator {{ $labels.validator }}"

      - alert: GalataValidatorMissesTurns
        expr: increase(galata_missed_turns_total[15m]) > 5 and galata_validator_silent == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "Validator {{ $labels.validator }} is connected, but its rounds fail"

      - alert: GalataEquivocation
        expr: increase(galata_equivocations_total[1h]) > 0
        labels: { severity: critical }
        annotations:
          summary: "Validator {{ $labels.validator }} signed twice; /validators has the proof"

  - name: galata-node
    rules:
      - alert: GalataNodeDown
        expr: up == 0 and last_over_time(galata_validators[1d])
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped"

      - alert: GalataDatabaseAway
        expr: galata_database_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot use its database; its /status says why"

      - alert: GalataKeyInUse
        expr: galata_state{state="key-in-use"} == 1
        labels: { severity: critical }
        annotations:
          summary: "Another node runs with the key of {{ $labels.instance }}; stop one of the two"

      - alert: GalataNodeStopped
        expr: |
          galata_state{state=~"chain-failing|blocks-lost|unresponsive|consensus-failing|refusing-blocks|sync-stalled|sitting-out|refusing-proposals|peering-refused"} == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} is {{ $labels.state }}; its /status says what to do"

      - alert: GalataCannotBuild
        expr: galata_state{state="cannot-build"} == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} cannot build blocks; its /status says why"

      - alert: GalataNodeNotReady
        expr: galata_ready == 0 and galata_database_up == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} is not ready; its /status says why"

      - alert: GalataClockSkew
        expr: galata_clock_skew_seconds > 5
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The clocks of {{ $labels.instance }} and a peer disagree; /peers says which"

      - alert: GalataActorRestarting
        expr: increase(galata_actor_restarts_total[15m]) > 10
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.actor }} keeps restarting on {{ $labels.instance }}"

      - alert: GalataActorsStuck
        expr: galata_actors_answering == 0 or max without (actor) (galata_mailbox_depth) > 1000
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "Actors on {{ $labels.instance }} do not keep up; /actors says which"
