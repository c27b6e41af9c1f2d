description: >-
  A mound of water collapses into two wave trains that sort themselves, with the longest waves in front.
# Expected: a calm centre that widens, and crests at 1.29 m/s for the waves 1.07 m long.
kind: group
water: {depth: 3 m}
waves: {type: hump, height: 2 cm, width: 0.4 m}
animation:
  title: A splash sorts itself
  caption: Watch the long waves take the lead, and leave the short ones and a calm centre behind.
