# For a Prometheus that scrapes Egret as job="egret". "namespace" tells installations in Kubernetes apart.
groups:
  - name: egret
    rules:
      - alert: EgretDown
        expr: up{job="egret"} == 0 or absent(up{job="egret"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Egret cannot be scraped{{ with $labels.instance }} at {{ . }}{{ end }}."

      - alert: EgretCameraNotRecorded
        expr: min by (namespace, camera) (egret_recorder_footage_age_seconds) > 60
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.camera }} has not been recorded for {{ $value | humanizeDuration }}."

      - alert: EgretCameraOffline
        expr: max by (namespace, camera) (egret_camera_online) == 0 and max by (namespace, camera) (egret_camera_enabled) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.camera }} delivers no video."

      - alert: EgretCameraCannotAlert
        expr: |
          min by (namespace, camera) (egret_camera_alert_state{state="fault"}) == 1
            and max by (namespace, camera) (egret_camera_online) == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "A fault keeps a person on {{ $labels.camera }} from being reported. The System page names it."

      - alert: EgretServiceDown
        expr: max by (namespace, service) (egret_service_up) == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.service }} does not answer, or reports a fault."

      - alert: EgretDetectionBehind
        expr: |
          sum by (namespace, camera) (rate(egret_decoder_frames_shed_total[5m]))
            > 0.25 * sum by (namespace, camera) (rate(egret_decoder_frames_analysed_total[5m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Over a fifth of the frames of {{ $labels.camera }} are shed. Add detectors or decoders, or lower detect.fps."

      - alert: EgretDeviceBenched
        expr: egret_device_up == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The device {{ $labels.device }} at {{ $labels.instance }} has failed, and the others or the CPU do its work."

      - alert: EgretAlertsLate
        expr: histogram_quantile(0.9, sum by (namespace, le) (rate(egret_tracker_alert_delay_seconds_bucket[15m]))) > 5
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "One alert in ten comes over 5 seconds after its frame."

      - alert: EgretChannelFailing
        expr: |
          sum by (namespace, channel) (rate(egret_notifier_attempts_total{result="failed"}[20m])) > 0
            unless sum by (namespace, channel) (rate(egret_notifier_attempts_total{result="sent"}[20m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The channel {{ $labels.channel }} cannot send. See /api/notifications."

      # A full disk is usual: old footage makes room. This fires when that no longer keeps a reserve.
      - alert: EgretDiskExhausted
        expr: egret_recorder_disk_free_bytes < 0.01 * egret_recorder_disk_size_bytes and egret_recorder_disk_free_bytes < 5e8
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The recorder at {{ $labels.instance }} cannot make room on its disk."

      - alert: EgretConfigRefused
        expr: max by (namespace) (egret_config_errors) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The edited config has errors, and the last good one is running. See /api/config/status."

      - alert: EgretConfigMapUnreadable
        expr: min by (namespace) (egret_config_source_up) == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The ConfigMap cannot be read, so its edits do not apply."

      - alert: EgretBusBehind
        expr: histogram_quantile(0.9, sum by (namespace, le) (rate(egret_bus_lag_seconds_bucket[5m]))) > 10
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "One in ten messages between services waits over 10 seconds."

      - alert: EgretMessagesSetAside
        expr: |
          sum by (namespace) (increase(egret_bus_set_aside_total[15m])) > 0
            or sum by (namespace) (egret_bus_set_aside_total unless egret_bus_set_aside_total offset 15m) > 0
        labels: {severity: warning}
        annotations:
          summary: "Messages between services could not be parsed, and were set aside."
