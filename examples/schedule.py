"""Four jobs share one oven. Finish early, keep the customers waiting little, and earn much."""

from ortools.sat.python import cp_model

import paretosat as ps

HORIZON = 9
JOBS = {  # hours in the oven, the hour it is due, and its fee
    "bread": (3, 3, 40),
    "buns": (1, 2, 15),
    "cake": (4, 6, 70),
    "tart": (2, 4, 30),
}

cp = cp_model.CpModel()
finish = cp.new_int_var(0, HORIZON, "finish")
slots, delays, fees = [], [], []
for job, (hours, due, fee) in JOBS.items():
    bake = cp.new_bool_var(f"bake {job}")
    start = cp.new_int_var(0, HORIZON - hours, f"start {job}")
    delay = cp.new_int_var(0, HORIZON, f"delay {job}")
    slots.append(cp.new_optional_fixed_size_interval_var(start, hours, bake, job))
    cp.add(finish >= start + hours).only_enforce_if(bake)
    cp.add(delay >= start + hours - due).only_enforce_if(bake)
    delays.append(delay)
    fees.append(fee * bake)
cp.add_no_overlap(slots).with_name("one oven")

model = ps.from_cpsat(
    cp, minimize={"finish": finish, "delay": sum(delays)}, maximize={"fees": sum(fees)}
)

if __name__ == "__main__":
    for point in sorted(ps.solve(model), key=lambda point: point.objectives):
        baked = [job for job in JOBS if point.solution[f"bake {job}"]]
        print(*point.objectives, *sorted(baked, key=lambda job: point.solution[f"start {job}"]))
