# Alerts for Astrocyte. docs/metrics.md describes them, and alerts.test.yaml tests them.
groups:
  - name: astrocyte
    rules:
      - alert: AstrocyteDown
        # The only rule that depends on the scrape job's name.
        expr: up{job=~".*astrocyte.*"} == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped."

      - alert: AstrocyteNotReady
        expr: astrocyte_ready == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} is not ready. Its /health names what is down."

      - alert: AstrocyteSlowRecall
        expr: |
          histogram_quantile(0.99, sum by (job, le) (rate(
            astrocyte_request_duration_seconds_bucket{route=~"/astrocyte.v1.MemoryService/Recall|/v1/recall"}[5m]
          ))) > 2
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Recall's 99th percentile is above 2 seconds.

      - alert: AstrocyteErrorSpike
        # Probes would dilute the share while all is well, and inflate it while a replica drains.
        expr: |
          sum by (job) (rate(astrocyte_requests_total{kind="call", status=~"5.."}[5m]))
            / sum by (job) (rate(astrocyte_requests_total{kind="call"}[5m])) > 0.05
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls end in a server error."

      - alert: AstrocyteErrorBudgetBurn
        # For an objective of 99.9% over 30 days, 1.44% of calls in an hour is 2% of the budget.
        expr: |
          sum by (job) (rate(astrocyte_requests_total{kind="call", status=~"5.."}[1h]))
            / sum by (job) (rate(astrocyte_requests_total{kind="call"}[1h])) > 0.0144
          and
          sum by (job) (rate(astrocyte_requests_total{kind="call", status=~"5.."}[5m]))
            / sum by (job) (rate(astrocyte_requests_total{kind="call"}[5m])) > 0.0144
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: Server errors would use up a month's budget in about two days.

      - alert: AstrocyteRateLimitExhausted
        # One burst stays in the rate for 5 minutes, so it takes more than one to fire this.
        expr: sum by (job, bank_id, operation) (rate(astrocyte_rate_limited_total[5m])) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "A bank's limits keep refusing calls to {{ $labels.operation }}."

      - alert: AstrocyteIngestDegraded
        expr: astrocyte_ingest_healthy == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "An ingest source is failing on {{ $labels.instance }}. Its /health/ingest names it."

      - alert: AstrocyteEventDeliveryLagging
        # Three times the longest wait between two retries. Every replica reports the same lag.
        expr: max by (job, consumer) (astrocyte_events_lag_seconds) > 900
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.consumer }} is {{ $value | humanizeDuration }} behind. `astrocyte jobs list` says why."

      - alert: AstrocyteCircuitBreakerOpen
        # The counter catches a breaker that opens and closes between two scrapes.
        expr: |
          max by (job, instance, dependency) (
            astrocyte_circuit_breaker_state{state="open"} == 1
              or increase(astrocyte_circuit_breaker_opened_total[5m]) > 0
          )
        labels: { severity: warning }
        annotations:
          summary: "The breaker of {{ $labels.dependency }} has opened on {{ $labels.instance }}."

      - alert: AstrocyteNoisyAgent
        # A bank that is found noisy before its first scrape has no earlier 0 to increase from.
        expr: |
          sum by (job, bank_id, action) (
            increase(astrocyte_noisy_agent_detected_total[15m]) > 0
              or (
                astrocyte_noisy_agent_detected_total{bank_id!=""} > 0
                  unless last_over_time(astrocyte_noisy_agent_detected_total[1d] offset 15m)
              )
          )
        labels: { severity: warning }
        annotations:
          summary: "A noisy agent was detected, and the action is {{ $labels.action }}."
