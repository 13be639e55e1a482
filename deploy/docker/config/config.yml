# Egret applies an edit of this file within seconds. Put FRIGATE_PASSWORD=... in egret.env, beside compose.yml.
# To let other programs read the cameras over RTSP, which sends passwords unencrypted:
# restream: {listen: 0.0.0.0:8554}
cameras:
#  front_door: rtsp://viewer:{FRIGATE_PASSWORD}@192.168.1.10/main
