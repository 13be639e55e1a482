camera:
  name: driveway
  template: 1080p-street
  rtsp_url: "rtsp://viewer:{{ CAMERA_PASSWORD }}@192.0.2.11/main"
  merge: deep
  frigate:
    motion:
      mask: 0,0,0.3,0,0.3,0.08,0,0.08 # the camera's clock
