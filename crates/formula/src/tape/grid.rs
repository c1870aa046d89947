//! Values over a whole grid: the hot path of every picture.
//!
//! Each operation runs as seldom as it can: once, once a row, once a column, or, if it depends on
//! both axes, once a cell. The last two kinds run over a strip of columns at a time, in registers
//! that are reused as soon as their result has been read for the last time.

use super::Function;
use super::op::{Binary, Exponent, Op, Slot, Unary, choose};

/// The axes that a slot depends on, as bits.
const ACROSS: u8 = 1;
const UP: u8 = 2;
const BOTH: u8 = ACROSS | UP;

/// Strips narrow so that all registers together hold about this many numbers.
const REGISTER_SPACE: usize = 1 << 19;

impl Function {
    /// Values in rows, one row for each coordinate in `up`. Each axis is a variable with its
    /// coordinates, and the other variables stay as in `through`.
    pub fn grid(
        &self,
        through: &[f64],
        across: (usize, &[f64]),
        up: Option<(usize, &[f64])>,
    ) -> Vec<f64> {
        let schedule = Schedule::new(&self.ops, across.0, up.map(|up| up.0));
        let (columns, rows) = (across.1.len(), up.map_or(1, |up| up.1.len()));
        let mut machine = Machine {
            schedule: &schedule,
            ops: &self.ops,
            scalars: self.values(through),
            registers: vec![Vec::new(); schedule.registers],
        };
        let mut x = through.to_vec();
        let mut grid = vec![0.0; columns * rows];
        let width = (REGISTER_SPACE / schedule.registers.max(1)).clamp(8, 1024);
        for (index, strip) in across.1.chunks(width).enumerate() {
            machine.run(&schedule.each_column, strip);
            for row in 0..rows {
                if let Some((variable, coordinates)) = up {
                    x[variable] = coordinates[row];
                }
                for &slot in &schedule.each_row {
                    machine.scalars[slot] = self.ops[slot].value(&x, &machine.scalars);
                }
                machine.run(&schedule.each_cell, strip);
                let cells = &mut grid[row * columns + index * width..][..strip.len()];
                map(cells, machine.operand(self.root()), |a| a);
            }
        }
        grid
    }
}

/// When each slot is computed, and where it is kept.
struct Schedule {
    each_row: Vec<Slot>,
    each_column: Vec<Slot>,
    each_cell: Vec<Slot>,
    /// None for a slot that is the same all along a row.
    register: Vec<Option<usize>>,
    registers: usize,
}

impl Schedule {
    fn new(ops: &[Op], across: usize, up: Option<usize>) -> Self {
        let mut axes = Vec::with_capacity(ops.len());
        for &op in ops {
            axes.push(match op {
                Op::Variable(i) if i == across => ACROSS,
                Op::Variable(i) if Some(i) == up => UP,
                _ => op.operands().fold(0, |bits, a| bits | axes[a]),
            });
        }
        let slots =
            |bits: u8| -> Vec<Slot> { (0..ops.len()).filter(|&w| axes[w] == bits).collect() };
        let (each_row, each_column, each_cell) = (slots(UP), slots(ACROSS), slots(BOTH));
        let in_order = || each_column.iter().chain(&each_cell).copied();

        let mut last_reader = vec![None; ops.len()];
        for w in in_order() {
            // What a cell reads from a column is needed again in the next row, so is never freed.
            ops[w].operands().for_each(|a| last_reader[a] = (axes[a] == axes[w]).then_some(w));
        }
        let (mut register, mut registers, mut free) = (vec![None; ops.len()], 0, Vec::new());
        for w in in_order() {
            register[w] = free.pop().or_else(|| {
                registers += 1;
                Some(registers - 1)
            });
            for a in ops[w].operands() {
                if last_reader[a].take_if(|reader| *reader == w).is_some() {
                    free.extend(register[a]);
                }
            }
        }
        Self { each_row, each_column, each_cell, register, registers }
    }
}

struct Machine<'a> {
    schedule: &'a Schedule,
    ops: &'a [Op],
    scalars: Vec<f64>,
    registers: Vec<Vec<f64>>,
}

#[derive(Clone, Copy)]
enum Operand<'a> {
    Same(f64),
    Each(&'a [f64]),
}

impl Machine<'_> {
    fn operand(&self, slot: Slot) -> Operand<'_> {
        match self.schedule.register[slot] {
            Some(register) => Operand::Each(&self.registers[register]),
            None => Operand::Same(self.scalars[slot]),
        }
    }

    fn run(&mut self, slots: &[Slot], strip: &[f64]) {
        for &slot in slots {
            let Some(register) = self.schedule.register[slot] else { continue };
            let mut out = std::mem::take(&mut self.registers[register]);
            out.resize(strip.len(), 0.0);
            self.compute(self.ops[slot], strip, &mut out);
            self.registers[register] = out;
        }
    }

    /// The common operations have loops of their own, which the compiler vectorises where it can.
    fn compute(&self, op: Op, strip: &[f64], out: &mut [f64]) {
        let at = |slot| self.operand(slot);
        match op {
            Op::Constant(c) => out.fill(c),
            Op::Variable(_) => out.copy_from_slice(strip),
            Op::Unary(Unary::Negate, a) => map(out, at(a), |a| -a),
            Op::Unary(Unary::Abs, a) => map(out, at(a), f64::abs),
            Op::Unary(Unary::Sqrt, a) => map(out, at(a), f64::sqrt),
            Op::Unary(Unary::Exp, a) => map(out, at(a), libm::exp),
            Op::Unary(Unary::Sin, a) => map(out, at(a), libm::sin),
            Op::Unary(Unary::Cos, a) => map(out, at(a), libm::cos),
            Op::Unary(f, a) => map(out, at(a), |a| f.value(a)),
            Op::Power(Exponent::SQUARE, a) => map(out, at(a), |a| a * a),
            Op::Power(p, a) => map(out, at(a), |a| p.raise(a)),
            Op::Binary(Binary::Add, a, b) => zip(out, at(a), at(b), |a, b| a + b),
            Op::Binary(Binary::Subtract, a, b) => zip(out, at(a), at(b), |a, b| a - b),
            Op::Binary(Binary::Multiply, a, b) => zip(out, at(a), at(b), |a, b| a * b),
            Op::Binary(Binary::Divide, a, b) => {
                zip(out, at(a), at(b), |a, b| Binary::Divide.value(a, b))
            }
            Op::Binary(f, a, b) => zip(out, at(a), at(b), |a, b| f.value(a, b)),
            Op::If(c, a, b) => {
                let (c, a, b) = (at(c), at(a), at(b));
                for (i, out) in out.iter_mut().enumerate() {
                    *out = choose(c.get(i), a.get(i), b.get(i));
                }
            }
        }
    }
}

impl Operand<'_> {
    fn get(self, i: usize) -> f64 {
        match self {
            Operand::Same(a) => a,
            Operand::Each(a) => a[i],
        }
    }
}

fn map(out: &mut [f64], a: Operand, f: impl Fn(f64) -> f64) {
    match a {
        Operand::Same(a) => out.fill(f(a)),
        Operand::Each(a) => out.iter_mut().zip(a).for_each(|(out, &a)| *out = f(a)),
    }
}

fn zip(out: &mut [f64], a: Operand, b: Operand, f: impl Fn(f64, f64) -> f64) {
    match (a, b) {
        (Operand::Same(a), b) => map(out, b, |b| f(a, b)),
        (a, Operand::Same(b)) => map(out, a, |a| f(a, b)),
        (Operand::Each(a), Operand::Each(b)) => {
            out.iter_mut().zip(a.iter().zip(b)).for_each(|(out, (&a, &b))| *out = f(a, b));
        }
    }
}
