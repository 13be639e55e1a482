apiVersion: v2
name: egret
description: Records cameras, tells you when something matters, and finds the clip.
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.27.0-0"
keywords: [nvr, camera, object-detection, frigate]
