\ Two flows, and how many of two kinds of pump to run. The front is made of segments.
Minimize multi-objectives
 cost:
  2 u + 5 v + 3 i + j
 shortfall:
  - 3 u - 4 v - i + 2 j + 30
Subject To
 first: u - 2 i <= 1
 second: v - 2 j - i <= 0
 main: 2 u + v <= 9
Bounds
 u <= 4
 v <= 4
 i <= 2
 j <= 2
General
 i j
End
