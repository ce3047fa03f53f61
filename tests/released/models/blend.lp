Minimize multi-objectives
 cost:
  2 oats + 5 nuts + 3 fruit + 2 crate
 fat:
  oats + 4 nuts + 0.5 fruit
 taste: Weight=-1
  oats + 6 nuts + 4 fruit
Subject To
 batch: oats + nuts + fruit = 10
 fresh: fruit - 5 crate <= 0
Bounds
 nuts <= 4
Binary
 crate
End
