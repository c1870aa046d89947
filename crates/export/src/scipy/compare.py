def report(title, point):
    if point is None:
        return print(f"{title}: no feasible point")
    place = ", ".join(f"{name} = {value + 0:.8g}" for name, value in zip(names, point))
    print(f"{title}: f = {f(point) + 0:.10g} at {place}")


if __name__ == "__main__":
    np.seterr(all="ignore")
    point = solve(start, bounds)
    report("SciPy", point)
    if found is None:
        print("Switchback found no solution to compare with, and SciPy's point may be none.")
    else:
        found = np.array(found, dtype=float)
        report("Switchback", found)
        if point is not None and abs(f(point) - f(found)) <= 1e-5 * (1 + abs(f(found))):
            print("The values agree.")
        else:
            print("The values differ. Two methods can end at different points from one start.")
            report("SciPy, starting from Switchback's point", solve(found, bounds))
