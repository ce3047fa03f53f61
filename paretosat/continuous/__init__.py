"""The search of a model with continuous variables. All that it proves rests on a tolerance."""
