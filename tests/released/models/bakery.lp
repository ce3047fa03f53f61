Maximize multi-objectives
 income:
  3 buns + 7.5 cakes - 2 oven + 1
 waste: Weight=-1
  0.1 buns + 0.4 cakes
Subject To
 flour: buns + 2 cakes <= 6
 range: 1 <= buns + cakes <= 4
 cold: oven = 0 -> cakes <= 1
Bounds
 buns <= 3
 cakes <= 2
Binary
 oven
General
 buns cakes
End
