camera:
  ffmpeg:
    inputs:
      - path: # the camera's rtsp_url goes here
        roles: [record, detect]
  detect:
    width: 1920
    height: 1080
