"""The lab's Basin tab: a ripple tank, seen from above.

A `Setup` is a scenario that the tab can open, and a `Scene` is what the page has made of it: the values of the sliders
and the items that can be dragged. The server turns the two into a scenario again, and solves that.
"""
