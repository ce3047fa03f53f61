"""The kernels. They have a folder of their own, since a change in it recompiles them all."""
