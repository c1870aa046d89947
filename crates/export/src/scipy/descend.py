def cost(point):
    """What SciPy minimises. It is huge where f is undefined, so that a search turns back."""
    return np.nan_to_num(sense * f(point), nan=1e30, posinf=1e30)


def is_feasible(point):
    excess = [g(point) for g in inequalities] + [abs(h(point)) for h in equalities]
    return all(value <= 1e-6 for value in excess) and np.isfinite(f(point))


def descend(start, bounds):
    """A local solution near the start, or None if no feasible point is found."""
    constraints = [{"type": "ineq", "fun": lambda p, g=g: -g(p)} for g in inequalities]
    constraints += [{"type": "eq", "fun": h} for h in equalities]
    best, random = None, np.random.default_rng(0)
    # SLSQP can stop early where a gradient is zero or badly scaled, so it starts again close by.
    for nudge in 0, 1e-2, 1e-3, 1e-4, 0:
        point = (start if best is None else best) + nudge * random.normal(size=len(start))
        point = np.clip(point, *np.transpose(bounds))
        scale = max(1, abs(cost(point)))
        point = minimize(lambda p: cost(p) / scale, point, method="SLSQP", jac="3-point",
                         bounds=bounds, constraints=constraints,
                         options={"ftol": 1e-14, "maxiter": 1000}).x
        if is_feasible(point) and (best is None or cost(point) < cost(best)):
            best = point
    return best
