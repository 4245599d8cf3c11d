//! The solutions and the tree of a family, straight from the definitions, with plain fractions.

use num_integer::lcm;

use crate::support::{is_distinct, search_in};

/// Each base with its cap.
pub struct Reference(pub &'static [(u128, u32)]);

pub const FREE: u32 = u32::MAX;

impl Reference {
    /// The products of the first `count` bases up to `most`, ascending, each with its exponents.
    fn products(&self, count: usize, most: u128) -> Vec<(u128, Vec<u32>)> {
        let mut all = vec![(1, Vec::new())];
        for &(base, cap) in &self.0[..count] {
            let multiples = |(x, exponents): (u128, Vec<u32>)| {
                let powers =
                    (0..=cap).map_while(move |e| Some((x.checked_mul(base.checked_pow(e)?)?, e)));
                powers
                    .take_while(|&(x, _)| x <= most)
                    .map(move |(x, e)| (x, [&exponents[..], &[e]].concat()))
            };
            all = all.into_iter().flat_map(multiples).collect();
        }
        all.sort();
        all
    }

    fn exponents(&self, x: u128) -> Vec<u32> {
        self.products(self.0.len(), x).pop().unwrap().1
    }

    /// The solutions with `n` terms, in lexicographic order.
    pub fn level(&self, n: u32, distinct: bool, bound: u128) -> Vec<Vec<u128>> {
        let powers = Vec::from_iter(
            self.0.iter().map(|&(base, cap)| (base as u32, (cap != FREE).then_some(cap))),
        );
        let mut found = search_in(&powers, bound, n);
        found.retain(|xs| !distinct || is_distinct(xs));
        found
    }

    /// The array, row 0 first, without trailing zeros.
    pub fn array(&self, xs: &[u128]) -> Vec<Vec<u32>> {
        let (last, mut rows) = (self.0.len() - 1, Vec::<Vec<u32>>::new());
        for &x in xs {
            let b = self.exponents(x)[last];
            let a = self.products(last, x / self.0[last].0.pow(b)).len() - 1;
            rows.resize(rows.len().max(b as usize + 1), Vec::new());
            let row = &mut rows[b as usize];
            row.resize(row.len().max(a + 1), 0);
            row[a] += 1;
        }
        rows
    }

    /// The move and the result of the priority reduction.
    pub fn reduce(&self, xs: &[u128]) -> Option<(u8, Vec<u128>)> {
        let exponents: Vec<_> = xs.iter().map(|&x| self.exponents(x)).collect();
        let q = (0..self.0.len()).rfind(|&base| exponents.iter().any(|e| e[base] > 0))?;
        let b = exponents.iter().map(|e| e[q]).max()?;
        let mut top =
            Vec::from_iter((0..xs.len()).filter(|&i| exponents[i][q] == b).map(|i| xs[i]));
        top.dedup();
        let copies = |x: u128| xs.iter().filter(|&&y| y == x).count() as u128;
        for &x in top.iter().rev() {
            for (&(base, _), exponent) in self.0[..q].iter().zip(self.exponents(x)) {
                if exponent > 0 && copies(x) >= base {
                    return Some((1, replaced(xs, &[(x, base)], vec![x / base])));
                }
            }
        }
        let power = self.0[q].0.pow(b);
        top.sort_by_key(|&x| (x == power, x));
        let mut part: Vec<(u128, u128)> = top.iter().map(|&x| (x, 0)).collect();
        loop {
            // The next part, as an odometer turns.
            let turning = part.iter().rposition(|&(x, taken)| taken < copies(x)).unwrap();
            part[turning].1 += 1;
            part[turning + 1..].iter_mut().for_each(|later| later.1 = 0);
            let Some(written) = self.write_below(&part, q, power / self.0[q].0) else { continue };
            let besides = part.iter().filter(|&&(x, taken)| x != power && taken > 0);
            let besides = Vec::from_iter(besides.map(|&(x, taken)| (x / power, taken)));
            let by = match (&besides[..], q == 1 && self.0[0].0 == 2) {
                _ if q == 0 && self.0.len() > 1 => 1,
                ([], _) => 2,
                ([(4, 1)], true) => 3,
                ([(2, 1)], true) => 4,
                ([(2, 1), (4, 1)], true) => 5,
                _ => 6,
            };
            return Some((by, replaced(xs, &part, written)));
        }
    }

    fn write_below(&self, part: &[(u128, u128)], q: usize, power: u128) -> Option<Vec<u128>> {
        let under = part.iter().fold(1, |under, &(x, _)| lcm(under, x));
        let over: u128 = part.iter().map(|&(x, taken)| taken * (under / x)).sum();
        let cofactors = self.products(q, under * 1000);
        let (least, most) =
            cofactors.iter().find(|(d, _)| (over * d * power).is_multiple_of(under))?;
        let (mut left, mut written) = (over * least * power / under, Vec::new());
        for (d, _) in
            cofactors.iter().filter(|(_, e)| e.iter().zip(most).all(|(e, most)| e <= most))
        {
            written.extend(std::iter::repeat_n(d * power, (left / (least / d)) as usize));
            left %= least / d;
        }
        Some(written)
    }
}

fn replaced(xs: &[u128], taken: &[(u128, u128)], mut added: Vec<u128>) -> Vec<u128> {
    for run in xs.chunk_by(|a, b| a == b) {
        let gone = taken.iter().find(|(x, _)| *x == run[0]).map_or(0, |&(_, count)| count);
        added.extend(&run[gone as usize..]);
    }
    added.sort();
    added
}
