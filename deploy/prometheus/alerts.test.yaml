# Run with `promtool test rules alerts.test.yaml`. Series have one sample a minute.
rule_files: [alerts.yaml]
evaluation_interval: 1m
tests:
  - name: a replica that cannot be scraped for a minute
    interval: 1m
    input_series:
      - series: 'up{job="astrocyte", instance="a"}'
        values: 1 0 0 1
      - series: 'up{job="node", instance="b"}'
        values: 0 0 0 0
    alert_rule_test:
      - { alertname: AstrocyteDown, eval_time: 1m, exp_alerts: [] }
      - alertname: AstrocyteDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical, job: astrocyte, instance: a }
            exp_annotations:
              summary: a cannot be scraped.
      - { alertname: AstrocyteDown, eval_time: 3m, exp_alerts: [] }

  - name: a replica that is not ready for a minute, and not one that blinks
    interval: 1m
    input_series:
      - series: 'astrocyte_ready{instance="a"}'
        values: 1 0 0 1
      - series: 'astrocyte_ready{instance="b"}'
        values: 1 1 0 1
    alert_rule_test:
      - { alertname: AstrocyteNotReady, eval_time: 1m, exp_alerts: [] }
      - alertname: AstrocyteNotReady
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical, instance: a }
            exp_annotations:
              summary: a is not ready. Its /health names what is down.
      - { alertname: AstrocyteNotReady, eval_time: 3m, exp_alerts: [] }

  - name: more than 1% of recalls over 2 seconds, and not fewer, nor slow reflections
    interval: 1m
    input_series:
      - series: 'astrocyte_request_duration_seconds_bucket{job="slow", route="/astrocyte.v1.MemoryService/Recall", le="2"}'
        values: 0+985x10
      - series: 'astrocyte_request_duration_seconds_bucket{job="slow", route="/astrocyte.v1.MemoryService/Recall", le="5"}'
        values: 0+1000x10
      - series: 'astrocyte_request_duration_seconds_bucket{job="slow", route="/astrocyte.v1.MemoryService/Recall", le="+Inf"}'
        values: 0+1000x10
      - series: 'astrocyte_request_duration_seconds_bucket{job="quick", route="/astrocyte.v1.MemoryService/Recall", le="2"}'
        values: 0+995x10
      - series: 'astrocyte_request_duration_seconds_bucket{job="quick", route="/astrocyte.v1.MemoryService/Recall", le="5"}'
        values: 0+1000x10
      - series: 'astrocyte_request_duration_seconds_bucket{job="quick", route="/astrocyte.v1.MemoryService/Recall", le="+Inf"}'
        values: 0+1000x10
      - series: 'astrocyte_request_duration_seconds_bucket{job="quick", route="/astrocyte.v1.MemoryService/Reflect", le="2"}'
        values: 0+0x10
      - series: 'astrocyte_request_duration_seconds_bucket{job="quick", route="/astrocyte.v1.MemoryService/Reflect", le="5"}'
        values: 0+1000x10
      - series: 'astrocyte_request_duration_seconds_bucket{job="quick", route="/astrocyte.v1.MemoryService/Reflect", le="+Inf"}'
        values: 0+1000x10
    alert_rule_test:
      - { alertname: AstrocyteSlowRecall, eval_time: 4m, exp_alerts: [] }
      - alertname: AstrocyteSlowRecall
        eval_time: 8m
        exp_alerts:
          - exp_labels: { severity: warning, job: slow }
            exp_annotations:
              summary: Recall's 99th percentile is above 2 seconds.

  - name: more than 5% of calls in server errors, refusals and probes aside
    interval: 1m
    input_series:
      - series: 'astrocyte_requests_total{job="bad", kind="call", status="200"}'
        values: 0+94x10
      - series: 'astrocyte_requests_total{job="bad", kind="call", status="503"}'
        values: 0+6x10
      - series: 'astrocyte_requests_total{job="bad", kind="probe", status="200"}'
        values: 0+900x10
      - series: 'astrocyte_requests_total{job="good", kind="call", status="200"}'
        values: 0+46x10
      - series: 'astrocyte_requests_total{job="good", kind="call", status="429"}'
        values: 0+50x10
      - series: 'astrocyte_requests_total{job="good", kind="call", status="500"}'
        values: 0+4x10
      - series: 'astrocyte_requests_total{job="good", kind="probe", status="503"}'
        values: 0+50x10
    alert_rule_test:
      - { alertname: AstrocyteErrorSpike, eval_time: 2m, exp_alerts: [] }
      - alertname: AstrocyteErrorSpike
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical, job: bad }
            exp_annotations:
              summary: 6% of calls end in a server error.

  - name: refusals that go on across replicas, and not one burst
    interval: 1m
    input_series:
      - series: 'astrocyte_rate_limited_total{instance="a", bank_id="busy", operation="retain"}'
        values: 0+5x20
      - series: 'astrocyte_rate_limited_total{instance="b", bank_id="busy", operation="retain"}'
        values: 0+5x20
      - series: 'astrocyte_rate_limited_total{instance="a", bank_id="burst", operation="retain"}'
        values: 0x4 5000x15
    alert_rule_test:
      - { alertname: AstrocyteRateLimitExhausted, eval_time: 9m, exp_alerts: [] }
      - alertname: AstrocyteRateLimitExhausted
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: warning, bank_id: busy, operation: retain }
            exp_annotations:
              summary: A bank's limits keep refusing calls to retain.

  - name: ingest that stays degraded
    interval: 1m
    input_series:
      - series: 'astrocyte_ingest_healthy{instance="a"}'
        values: 1 0x6
      - series: 'astrocyte_ingest_healthy{instance="b"}'
        values: 1x4 0 0 1
    alert_rule_test:
      - { alertname: AstrocyteIngestDegraded, eval_time: 5m, exp_alerts: [] }
      - alertname: AstrocyteIngestDegraded
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations:
              summary: An ingest source is failing on a. Its /health/ingest names it.

  - name: a breaker that is open, and one that opened between scrapes
    interval: 1m
    input_series:
      - series: 'astrocyte_circuit_breaker_state{instance="a", dependency="llm", state="open"}'
        values: 0 0 1x10
      - series: 'astrocyte_circuit_breaker_opened_total{instance="a", dependency="llm"}'
        values: 0 0 1x10
      - series: 'astrocyte_circuit_breaker_state{instance="a", dependency="engine", state="open"}'
        values: 0x12
      - series: 'astrocyte_circuit_breaker_state{instance="a", dependency="engine", state="closed"}'
        values: 1x12
      - series: 'astrocyte_circuit_breaker_opened_total{instance="a", dependency="engine"}'
        values: 0 0 1x10
    alert_rule_test:
      - { alertname: AstrocyteCircuitBreakerOpen, eval_time: 1m, exp_alerts: [] }
      - alertname: AstrocyteCircuitBreakerOpen
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a, dependency: llm }
            exp_annotations:
              summary: The breaker of llm has opened on a.
          - exp_labels: { severity: warning, instance: a, dependency: engine }
            exp_annotations:
              summary: The breaker of engine has opened on a.
      - alertname: AstrocyteCircuitBreakerOpen
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a, dependency: llm }
            exp_annotations:
              summary: The breaker of llm has opened on a.

  - name: a noisy agent in a known bank, in a new one, and with names hidden
    interval: 1m
    input_series:
      - series: 'astrocyte_noisy_agent_detected_total{bank_id="known", action="throttle"}'
        values: 0x20 1x25
      - series: 'astrocyte_noisy_agent_detected_total{bank_id="new", action="pause"}'
        values: _x21 1x25
      - series: 'astrocyte_noisy_agent_detected_total{bank_id="calm", action="warn"}'
        values: 0x45
      - series: 'astrocyte_noisy_agent_detected_total{action="warn"}'
        values: 0x20 1x25
    alert_rule_test:
      - { alertname: AstrocyteNoisyAgent, eval_time: 20m, exp_alerts: [] }
      - alertname: AstrocyteNoisyAgent
        eval_time: 21m
        exp_alerts:
          - exp_labels: { severity: warning, bank_id: known, action: throttle }
            exp_annotations:
              summary: A noisy agent was detected, and the action is throttle.
          - exp_labels: { severity: warning, bank_id: new, action: pause }
            exp_annotations:
              summary: A noisy agent was detected, and the action is pause.
          - exp_labels: { severity: warning, action: warn }
            exp_annotations:
              summary: A noisy agent was detected, and the action is warn.
      - { alertname: AstrocyteNoisyAgent, eval_time: 40m, exp_alerts: [] }

  - name: no old detection after a gap in the scrapes
    interval: 1m
    input_series:
      - series: 'astrocyte_noisy_agent_detected_total{bank_id="known", action="warn"}'
        values: 0 1x19 _x30 1x10
    alert_rule_test:
      - { alertname: AstrocyteNoisyAgent, eval_time: 55m, exp_alerts: [] }

  - name: a hook that stays behind, once for all replicas, and not a sink that catches up
    interval: 1m
    input_series:
      - series: 'astrocyte_events_lag_seconds{instance="a", consumer="hook:on_retain:audit"}'
        values: 0+60x25 0
      - series: 'astrocyte_events_lag_seconds{instance="b", consumer="hook:on_retain:audit"}'
        values: 0+60x25 0
      - series: 'astrocyte_events_lag_seconds{instance="a", consumer="sink:lake"}'
        values: 0+60x18 0x7
    alert_rule_test:
      - { alertname: AstrocyteEventDeliveryLagging, eval_time: 20m, exp_alerts: [] }
      - alertname: AstrocyteEventDeliveryLagging
        eval_time: 21m
        exp_alerts:
          - exp_labels: { severity: warning, consumer: "hook:on_retain:audit" }
            exp_annotations:
              summary: hook:on_retain:audit is 21m 0s behind. `astrocyte jobs list` says why.
      - { alertname: AstrocyteEventDeliveryLagging, eval_time: 26m, exp_alerts: [] }

  - name: errors in 2% of calls once they have lasted, and no longer once they have stopped
    interval: 1m
    input_series:
      - series: 'astrocyte_requests_total{kind="call", status="200"}'
        values: 0+98x140
      - series: 'astrocyte_requests_total{kind="call", status="503"}'
        values: 0x60 2+2x59 120x20
    alert_rule_test:
      - { alertname: AstrocyteErrorBudgetBurn, eval_time: 80m, exp_alerts: [] }
      - alertname: AstrocyteErrorBudgetBurn
        eval_time: 120m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Server errors would use up a month's budget in about two days.
      - { alertname: AstrocyteErrorBudgetBurn, eval_time: 125m, exp_alerts: [] }
