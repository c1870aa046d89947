//! Which variables can be chosen apart from the rest.

use crate::Function;

/// The n variables in groups, such that no link depends on two groups. They are in rising order, and
/// so are the groups, by their first variables.
pub(crate) fn groups<'a>(
    n: usize,
    links: impl IntoIterator<Item = &'a Function>,
) -> Vec<Vec<usize>> {
    // For each variable, the first of its group.
    let mut firsts: Vec<usize> = (0..n).collect();
    for link in links {
        let joined: Vec<usize> =
            (0..n).filter(|&j| link.depends_on(j)).map(|j| firsts[j]).collect();
        let Some(&first) = joined.iter().min() else { continue };
        firsts.iter_mut().filter(|own| joined.contains(own)).for_each(|own| *own = first);
    }
    let group = |first: usize| (0..n).filter(|&j| firsts[j] == first).collect();
    (0..n).filter(|&j| firsts[j] == j).map(group).collect()
}
