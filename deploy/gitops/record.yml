record:
  continuous:
    days: 3
  alerts:
    retain:
      days: 30
  detections:
    retain:
      days: 10
