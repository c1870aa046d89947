//! "New numbers": the values of the `vary` lines for a seed.
//!
//! A hand-in holds only the seed, so a seed must give the same numbers in every later release.

use switchback_formula::{Diagnostic, Plain, leading_name};

use crate::names::Names;
use crate::source::{Exercise, Line};

/// Seeds run from 0 to one less than this. They are few so that the build can try every one.
pub const SEEDS: u32 = 24;
const MOST_DRAWS: usize = 200;
const LONGEST_RANGE: i64 = 1000;

/// SplitMix64.
pub(crate) struct Random(pub u64);

impl Random {
    /// Uniform in [0, 1).
    pub fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut z = self.0;
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn among<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[(self.next() * items.len() as f64) as usize]
    }
}

/// A definition `a = 3` for each `vary` line. Seed 0 gives the first value of each.
pub(crate) fn draw(exercise: &Exercise, seed: u32) -> Result<Vec<Line>, Diagnostic> {
    let choices = exercise.varied.iter().map(choices).collect::<Result<Vec<_>, _>>()?;
    let mut random = Random(seed.into());
    let mut fault = Diagnostic::new(0..0, "");
    for _ in 0..if seed == 0 { 1 } else { MOST_DRAWS } {
        let pick =
            |lines: &Vec<Line>| if seed == 0 { &lines[0] } else { random.among(lines) }.clone();
        let drawn: Vec<Line> = choices.iter().map(pick).collect();
        match unmet(exercise, &drawn)? {
            Some(line) if seed == 0 => fault = line.fault("The first values do not meet this."),
            Some(line) => fault = line.fault("Too few of the values in `vary` meet this."),
            None => return Ok(drawn),
        }
    }
    Err(fault)
}

fn unmet<'a>(exercise: &'a Exercise, drawn: &[Line]) -> Result<Option<&'a Line>, Diagnostic> {
    let mut names = Names::new(&[]);
    drawn.iter().try_for_each(|line| names.define(line))?;
    names.define_those_that_fit(&exercise.definitions);
    for line in &exercise.required {
        if names.condition(&line.text).map_err(|why| line.fault(why))?.value(&[]) != 1.0 {
            return Ok(Some(line));
        }
    }
    Ok(None)
}

/// `a = 10, 2..4` is `a = 10`, `a = 2`, `a = 3` and `a = 4`.
fn choices(line: &Line) -> Result<Vec<Line>, Diagnostic> {
    let usage = || line.fault("Write a name and its values, as in `vary a = 10, 2..5, 1/2`.");
    let plain = Plain::new(&line.text);
    let (name, values) = plain.text().split_once('=').ok_or_else(usage)?;
    let name = name.trim();
    leading_name(name).filter(|found| found.1 == name.len()).ok_or_else(usage)?;
    let mut all = Vec::new();
    for value in crate::entries::split_outside_brackets(values, ',') {
        let Some((low, high)) = value.split_once("..") else {
            all.push(value.trim().to_owned());
            continue;
        };
        match [low, high].map(|end| end.trim().parse::<i32>().map(i64::from)) {
            [Ok(low), Ok(high)] if (0..LONGEST_RANGE).contains(&(high - low)) => {
                all.extend((low..=high).map(|whole| whole.to_string()));
            }
            _ => {
                return Err(
                    line.fault("A range rises through at most 1,000 whole numbers: `2..9`.")
                );
            }
        }
    }
    let define = |value| Line { text: format!("{name} = {value}"), span: line.span.clone() };
    Ok(all.into_iter().map(define).collect())
}
