//! Expected values that owe nothing to the code under test.

/// The rows of a table in `tests/data`, without its header.
pub fn rows(table: &str, separator: char) -> Vec<Vec<&str>> {
    table.lines().skip(1).map(|line| line.split(separator).collect()).collect()
}

/// Every solution with `n` terms, found by trying denominators in order with exact fractions.
pub fn search(k: u32, n: u32) -> Vec<Vec<u128>> {
    let mut found = Vec::new();
    extend(k.into(), n.into(), (1, 1), &mut Vec::new(), &mut found);
    found.sort();
    found
}

fn extend(
    k: u128,
    terms: u128,
    left: (u128, u128),
    chosen: &mut Vec<u128>,
    found: &mut Vec<Vec<u128>>,
) {
    let (over, under) = left;
    if terms == 0 || over == 0 {
        found.extend((terms == 0 && over == 0).then(|| chosen.clone()));
        return;
    }
    // The next term is the largest of those to come: at most what is left, and at least its share.
    let least = chosen.last().copied().unwrap_or(1).max(under.div_ceil(over));
    let most = terms * under / over;
    let powers = std::iter::successors(Some(1), |power| Some(power * k)).take_while(|&p| p <= most);
    for x in powers.flat_map(|p| [p, 2 * p, 4 * p]).filter(|x| (least..=most).contains(x)) {
        let common = num_integer::lcm(under, x);
        chosen.push(x);
        extend(k, terms - 1, (over * (common / under) - common / x, common), chosen, found);
        chosen.pop();
    }
}

pub fn is_distinct(denominators: &[u128]) -> bool {
    denominators.windows(2).all(|pair| pair[0] != pair[1])
}

pub fn is_trivial(denominators: &[u128]) -> bool {
    denominators.iter().all(|x| [1, 2, 4].contains(x))
}
