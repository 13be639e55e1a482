http:
  port: 8090
  username: admin
  password: !env_var FRIGATE_PASSWORD
mqtt:
  host: broker.example
  username: !env_var UNSET nvr
ffmpeg:
  decoder: [-nostdin, -hwaccel, vaapi, -i, -filter:v, fps=fps=8, -f, rawvideo, -pix_fmt, rgb24]
detect:
  - person:
      area: 4
      confidence: 65
  - car:
cameras:
  - porch:
      width: 640
      height: 480
      input: !ENV "rtsp://viewer:${FRIGATE_PASSWORD}@192.0.2.4/main"
  - gate:
      width: 320
      height: 240
      input: rtsp://${GATE_HOST}/1
      output: gate.mp4
      detect:
        - dog:
      ffmpeg:
        decoder: [-rtsp_transport, udp, -i, -f, rawvideo, -pix_fmt, rgb24]
        encoder: [-f, rawvideo, -pix_fmt, rgb24, -i, -f, mp4]
