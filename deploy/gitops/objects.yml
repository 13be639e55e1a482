objects:
  track: [person, car]
  filters:
    person:
      min_area: 0.002
