rule_files: [../../deploy/prometheus/alerts.yml]
evaluation_interval: 1m

tests:
  - name: a healthy installation raises nothing
    interval: 1m
    input_series:
      - {series: 'up{job="egret", instance="a"}', values: 1x30}
      # A recorder that has handed a camera over may still report it.
      - {series: 'egret_recorder_footage_age_seconds{camera="door", instance="a"}', values: 1x30}
      - {series: 'egret_recorder_footage_age_seconds{camera="door", instance="b"}', values: 0+60x30}
      - {series: 'egret_camera_online{camera="attic"}', values: 0x30}
      - {series: 'egret_camera_enabled{camera="attic"}', values: 0x30}
      - {series: 'egret_camera_online{camera="yard"}', values: 1x30}
      - {series: 'egret_camera_alert_state{camera="yard", state="off"}', values: 1x30}
      - {series: 'egret_camera_alert_state{camera="yard", state="fault"}', values: 0x10 1 1 0x17}
      - {series: 'egret_service_up{service="tracker"}', values: 1x10 0 0 1x17}
      - {series: 'egret_decoder_frames_analysed_total{camera="door"}', values: 0+300x30}
      - {series: 'egret_decoder_frames_shed_total{camera="door"}', values: 0+10x30}
      - {series: 'egret_tracker_alert_delay_seconds_bucket{le="1"}', values: 0+1x30}
      - {series: 'egret_tracker_alert_delay_seconds_bucket{le="+Inf"}', values: 0+1x30}
      - {series: 'egret_recorder_disk_free_bytes{instance="a"}', values: 5000000000x30}
      - {series: 'egret_recorder_disk_size_bytes{instance="a"}', values: 8000000000000x30}
      - {series: 'egret_notifier_attempts_total{channel="me", result="failed"}', values: 0+1x30}
      - {series: 'egret_notifier_attempts_total{channel="me", result="sent"}', values: 0+1x30}
      - {series: 'egret_device_up{device="gpu"}', values: 1x10 0 1x18}
      - {series: egret_config_errors, values: 0x30}
      - {series: egret_config_source_up, values: 1x30}
      - {series: 'egret_bus_lag_seconds_bucket{le="0.1"}', values: 0+100x30}
      - {series: 'egret_bus_lag_seconds_bucket{le="+Inf"}', values: 0+100x30}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS{alertstate="firing"}[1h])', eval_time: 30m, exp_samples: []}

  - name: each fault raises its alert
    interval: 1m
    input_series:
      - {series: 'up{job="egret", instance="a"}', values: 0x30}
      - {series: 'egret_recorder_footage_age_seconds{camera="door"}', values: 0+60x30}
      - {series: 'egret_camera_online{camera="door"}', values: 0x30}
      - {series: 'egret_camera_enabled{camera="door"}', values: 1x30}
      - {series: 'egret_camera_alert_state{camera="door", state="fault"}', values: 1x30}
      - {series: 'egret_camera_online{camera="yard"}', values: 1x30}
      - {series: 'egret_camera_alert_state{camera="yard", state="fault"}', values: 1x30}
      - {series: 'egret_service_up{service="tracker"}', values: 0x30}
      - {series: 'egret_decoder_frames_analysed_total{camera="door"}', values: 0+200x30}
      - {series: 'egret_decoder_frames_shed_total{camera="door"}', values: 0+100x30}
      - {series: 'egret_tracker_alert_delay_seconds_bucket{le="5"}', values: 0x30}
      - {series: 'egret_tracker_alert_delay_seconds_bucket{le="10"}', values: 0+1x30}
      - {series: 'egret_tracker_alert_delay_seconds_bucket{le="+Inf"}', values: 0+1x30}
      - {series: 'egret_recorder_disk_free_bytes{instance="a"}', values: 1000000x30}
      - {series: 'egret_recorder_disk_size_bytes{instance="a"}', values: 100000000000x30}
      - {series: 'egret_notifier_attempts_total{channel="me", result="failed"}', values: 0+2x30}
      - {series: 'egret_device_up{device="gpu"}', values: 0x30}
      - {series: egret_config_errors, values: 2x30}
      - {series: egret_config_source_up, values: 0x30}
      - {series: 'egret_bus_lag_seconds_bucket{le="10"}', values: 0x30}
      - {series: 'egret_bus_lag_seconds_bucket{le="60"}', values: 0+100x30}
      - {series: 'egret_bus_lag_seconds_bucket{le="+Inf"}', values: 0+100x30}
      # The series begins with the first such message.
      - {series: egret_bus_set_aside_total, values: _x15 1x15}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="EgretDown"}', value: 1}
          - {labels: '{alertname="EgretCameraNotRecorded"}', value: 1}
          - {labels: '{alertname="EgretCameraOffline"}', value: 1}
          - {labels: '{alertname="EgretCameraCannotAlert"}', value: 1}
          - {labels: '{alertname="EgretServiceDown"}', value: 1}
          - {labels: '{alertname="EgretDetectionBehind"}', value: 1}
          - {labels: '{alertname="EgretDeviceBenched"}', value: 1}
          - {labels: '{alertname="EgretAlertsLate"}', value: 1}
          - {labels: '{alertname="EgretChannelFailing"}', value: 1}
          - {labels: '{alertname="EgretDiskExhausted"}', value: 1}
          - {labels: '{alertname="EgretConfigRefused"}', value: 1}
          - {labels: '{alertname="EgretConfigMapUnreadable"}', value: 1}
          - {labels: '{alertname="EgretBusBehind"}', value: 1}
          - {labels: '{alertname="EgretMessagesSetAside"}', value: 1}
    alert_rule_test:
      - alertname: EgretCameraNotRecorded
        eval_time: 5m
        exp_alerts:
          - exp_labels: {camera: door, severity: critical}
            exp_annotations: {summary: door has not been recorded for 5m 0s.}

  - name: an Egret that has left the targets is down
    alert_rule_test:
      - alertname: EgretDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: egret, severity: critical}
            exp_annotations: {summary: Egret cannot be scraped.}
