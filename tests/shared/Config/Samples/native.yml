# Touches most of the model, and is the seed of the mutation test.
mqtt:
  host: broker.example
  password: "{FRIGATE_MQTT}"
go2rtc:
  streams:
    yard: ["ffmpeg:yard_raw#video=copy#audio=aac"]
    yard_raw: rtspx://192.0.2.5:7441/token
ffmpeg:
  hwaccel_args: preset-vaapi
detect: &detect
  width: 1280
  height: 720
  fps: 5
objects:
  track: [person, car]
  filters:
    person: {min_area: 500, threshold: 0.75}
record:
  enabled: true
  retain: {days: 3, mode: all}
  events:
    retain: {default: 30, objects: {person: 60}}
model:
  labelmap: {7: car}
auth:
  trusted_networks: [192.0.2.0/24]
cameras:
  door:
    ffmpeg:
      inputs:
        - path: rtsp://viewer:{FRIGATE_PASSWORD}@192.0.2.4/main
          roles: [record]
        - path: rtsp://192.0.2.4/small
          input_args: -rtsp_transport udp
          roles:
            - detect
    detect:
      <<: *detect
      fps: 8
    motion:
      mask:
        clock: {coordinates: "0,0,0.3,0,0.3,0.1", enabled: true}
    zones:
      step:
        coordinates: 0,360,1280,360,640,720
        loitering_time: 4
    review:
      alerts:
        required_zones: step
  yard: rtsp://127.0.0.1:8554/yard
