logging:
  level: info
server.port: 8085
server:
  host: 0.0.0.0
doods:
  boxes:
    boxColor: [255, 0, 16]
    fontColor: "#00FF00"
  detectors:
    - name: default
      type: tflite
      modelFile: models/small.tflite
      labelsFile: models/labels.txt
mqtt:
  broker:
    host: broker.example
  requests:
    - id: drive
      data: rtsp://192.0.2.4/main
      detect: {"*": 50}
