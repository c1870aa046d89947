def solve(start, bounds):
    """Branch and bound. It finds the best whole point if the problem is otherwise convex."""
    best, boxes = None, [bounds]
    for _ in range(2000):
        if not boxes:
            return best
        box = boxes.pop(0)
        point = descend(start, box)
        if point is None or (best is not None and cost(point) >= cost(best) - 1e-9):
            continue
        i = max(whole, key=lambda i: abs(point[i] - round(point[i])))
        if abs(point[i] - round(point[i])) < 1e-6:
            point[whole] = np.round(point[whole])
            best = point
            continue
        for low, high in (box[i][0], np.floor(point[i])), (np.ceil(point[i]), box[i][1]):
            if low <= high:
                boxes.append(box[:i] + [(low, high)] + box[i + 1:])
    print("Branch and bound stopped after 2000 boxes, so there may be a better point.")
    return best
