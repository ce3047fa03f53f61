"""How a call is carried out: on threads or on a cluster, and how it is stopped."""
