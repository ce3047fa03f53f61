\ Whole batches of four products. The saw must be hired for beams, and the kiln for boards.
Maximize multi-objectives
 profit:
  9 beams + 7 boards + 4 posts + 2.5 pallets - 11 saw - 6 kiln
 waste: Weight=-1
  5 beams + 2 boards + 3 posts + pallets
 jobs:
  beams + 3 boards + 2 posts + saw
Subject To
 logs: 4 beams + 3 boards + 2 posts + pallets <= 19
 order: posts + pallets >= 2
 sawn: beams - 4 saw <= 0
 dried: boards - 5 kiln <= 0
Bounds
 beams <= 4
 boards <= 5
 posts <= 6
 pallets <= 7
General
 beams boards posts pallets
Binary
 saw kiln
End
