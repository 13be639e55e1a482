camera:
  name: front_door
  template: 1080p
  rtsp_url: "rtsp://viewer:{{ CAMERA_PASSWORD }}@192.0.2.10/main"
  frigate:
    zones:
      porch:
        coordinates: 0.1,0.5,0.9,0.5,1,1,0,1
    review:
      alerts:
        required_zones: [porch]
