camera:
  template: 1080p
  merge: deep
  detect:
    fps: 8
  record:
    audio: false
