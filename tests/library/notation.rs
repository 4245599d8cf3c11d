use proptest::prelude::*;
use unitfrac::{BigUint, Bound, Error, Family, Sampler, Solution};

use crate::support::rows;
use crate::{denominators, k};

fn read(text: &str) -> String {
    match Solution::parse(text, Some(k(3))) {
        Ok(solution) => {
            denominators(&solution).iter().map(u128::to_string).collect::<Vec<_>>().join(" ")
        }
        Err(error) => format!("refused: {error}"),
    }
}

#[test]
fn every_specified_form_has_its_reading_or_its_refusal() {
    for row in rows(include_str!("../data/typed.tsv"), '\t') {
        let reading = read(row[0]);
        if row[1].starts_with("refused: ") {
            assert!(row[1].split("; ").all(|cause| reading.contains(cause)), "{row:?}: {reading}");
        } else {
            assert_eq!(reading, row[1], "{row:?}");
        }
    }
}

#[test]
fn other_forms_of_the_same_kind_are_read() {
    let forms = [
        r"\[ \left\{ 6,\; 3,\, 2 \right\}. \]",
        r"1 &= \tfrac{1}{2} + \frac 1 3 + \frac{1}{2 \times 3} \\",
        "2^-1 + 3^{-1} + 6⁻¹",
        "(1/2) + (1/3) + (1/6)",
        "(1/2 + 1/3 + 1/6) = 1",
        "1⁄2 1⁄3 1⁄6",
        "\"2\"\t\"3\"\t\"6\"\t\t",
        "{\"2\": 1, \"3\": 1, \"6\": 1, \"9\": 0}",
        "2\u{a0}3\u{a0}2×3",
        "((0, 1, 0), (1, 1, 0))",
        "[[0 1 0] [1 1 0]]",
        "k=3 n=3 id=4  1/2 + 1/3 + 1/6",
        r"${1\over 2}+{1\over 3}+{1\over 2\cdot 3}=1$",
        "x=2, y=3, z=6",
        "x_{1} = 2, x_{2} = 3 and x_{3} = 6",
        "{x -> 2, y -> 3, z -> 6}",
        "(x, y, z) = (2, 3, 6)",
        "Fraction(1, 2) + Fraction(1, 3) + Rational(1, 6)",
        "Rational{Int64}[1//2, 1//3, 1//6]",
        "%1 = [2, 3, 6]~",
        "np.array([2., 3., 6.], dtype=float32)",
        "c(2L, 3L, 6L)",
        "Dict(2 => 1, 3 => 1, 6 => 1)",
        "1/1 = 1/2 + 1/3 + 1/6",
        "[[2, 3, 6]]",
        "2, 3, 6 (k = 3, n = 3)",
    ];
    for form in forms {
        assert_eq!(read(form), "2 3 6", "{form}");
    }
    assert_eq!(read(r"2\cdot\frac14 + 3*(1/6)"), "4 4 6 6 6");
    assert_eq!(read("[[0,1,2]]"), "2 4 4");
    assert_eq!(read("1/1 = 1"), "1");
}

#[test]
fn nothing_ambiguous_is_guessed() {
    let forms = [
        "1/2, 3, 6",
        "2 + 3 + 6",
        "1/2/3 + 5/6",
        "1/2 + 1/3(2) + 1/3",
        "2, 3, 1,006",
        "2 3 6.000",
        "2 3 6.05",
        "2 3 6.0e1",
        "2.0.3 6",
        "1½",
        r"\frac112 + 11/12",
        "1/2 + 1/3 + 1/6 = 2",
        "[2, 3, 6)",
        "2 3 6e0",
        "2 4 5 2E+01",
        "2 3 6.5e+00",
        "2 -3 6",
        "",
        "[[0,1,0],[1,1]]",
        "1/2 + ... + 1/6",
        "(1/2)^2 + 3/4",
        "x=2, x=3, z=6",
        "x=2, y=3, 6",
        "i=6, x1=2, x2=3",
        "sqrt(2), 3, 6",
        r"1\over 2 + 1\over 2",
        "Fraction(1/2, 2) + 1/2",
    ];
    for form in forms {
        assert!(matches!(Solution::parse(form, Some(k(3))), Err(Error::Invalid(_))), "{form}");
    }
}

#[test]
fn without_k_the_one_that_fits_is_used() {
    let fitted = |text| Solution::parse(text, None).map(|s| s.k().get()).map_err(|e| e.to_string());
    assert_eq!(fitted("2 3 6"), Ok(3));
    assert_eq!(fitted("2 4 5 20"), Ok(5));
    assert_eq!(fitted("[[0,1,1],[1,1,0]]"), Ok(6));
    assert!(fitted("2 4 6 12").unwrap_err().contains("3, 6"));
    assert!(fitted("9/9").unwrap_err().contains("3, 9"));
    assert!(fitted("2 4 4").unwrap_err().contains("every k"));
    assert!(fitted("2 3 7 42").unwrap_err().contains("no k fits"));
    assert!(fitted("2 3 7").unwrap_err().contains("41/42"));
    assert!(fitted("2 4 8 8").unwrap_err().contains("8 has 2 to a power above 2"));
    assert!(fitted("[[1,1,0],[0,1,0]]").unwrap_err().contains("reversed"));
}

#[test]
fn huge_input_meets_a_limit_before_it_is_computed() {
    let forms = [
        "9^9^9".to_owned(),
        "{3: 10001}".to_owned(),
        "3 ".repeat(10_001),
        "9".repeat(100_000),
        "(".repeat(100_000),
        "2^".repeat(1000) + "2",
        format!("[{}[1,0,0]]", "[0,0,0],".repeat(20_000)),
    ];
    for form in forms {
        assert!(matches!(Solution::parse(&form, Some(k(3))), Err(Error::Limit(_))), "{:.20}", form);
    }
    for bound in ["9^9^9", "1e999999999", "1e301", "2*10^300"] {
        assert!(matches!(bound.parse::<Bound>(), Err(Error::Limit(_))), "{bound}");
    }
}

#[test]
fn arrays_of_other_families_have_any_width() {
    let read = |family: &str, text| {
        let solution = Solution::parse_in(&family.parse().unwrap(), text, None);
        solution.map(|solution| solution.to_string()).map_err(|error| error.to_string())
    };
    assert_eq!(read("2^a 3^b", "[[0,1],[],[4,0,2]]").unwrap(), "1/2 + 4/9 + 2/36");
    assert_eq!(read("2^a 3^b", "{{0, 1}, {}, {4, 0, 2}}").unwrap(), "1/2 + 4/9 + 2/36");
    assert_eq!(read("2^a 3^b", "[[0,1,1,2]]").unwrap(), "1/2 + 1/4 + 2/8");
    assert_eq!(read("2^a 3^b", "[[0,2]]").unwrap(), "2/2");
    assert_eq!(read("2^a 3^b", "[[1]]").unwrap(), "1/1");
    assert_eq!(read("3^a", "[[],[2],[3]]").unwrap(), "2/3 + 3/9");
    assert!(read("2^a 3^b", "[[0,1],[],[1,0,1]]").unwrap_err().contains("23/36"));
    assert!(read("3^a", "[[0,3]]").unwrap_err().contains("no cell in row 0, column 1"));
    assert!(read("2^a k^b", "[[],[3]]").unwrap_err().contains("which k"));
}

#[test]
fn a_family_is_read_as_people_write_it() {
    for form in [
        r"x_i = 2^{a_i} k^{b_i}, a_i \in \{0,1,2\}, b_i \geq 0",
        "2ᵃ·kᵇ with 0 ≤ a ≤ 2 and 0 ≤ b",
        "2**i*k**j, i = 0..2",
        "2^a k^b, a<3, a<=7",
    ] {
        assert_eq!(form.parse::<Family>().unwrap(), Family::default(), "{form}");
    }
    for form in [
        "2^a 3^b, ab<=3",
        "2^a 3^b, a*b<=3",
        "2^a 3^b, a=0,2",
        "2^a 3^b, a=2",
        "2^a 3^b, b>=1",
        "2^a 3^b, a",
    ] {
        assert!(matches!(form.parse::<Family>(), Err(Error::Invalid(_))), "{form}");
    }
}

#[test]
fn bounds_are_read_exactly() {
    for form in
        ["1000000", "1,000,000", "1_000_000", "1e6", "1E+6", "0.1e7", "10^6", "10**6", "2^6 * 5^6"]
    {
        assert_eq!(form.parse::<Bound>().unwrap(), Bound::from(1_000_000), "{form}");
    }
    assert_eq!("1e300".parse::<Bound>().unwrap().to_string(), format!("1{}", "0".repeat(300)));
    for form in ["", "abc", "-5", "1,5", "1.000", "1.25e1", "1e-3", "10^", "1__0", "0,100"] {
        assert!(matches!(form.parse::<Bound>(), Err(Error::Invalid(_))), "{form}");
    }
}

const PIECES: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "6",
    "99999999999",
    " ",
    ",",
    ";",
    "+",
    "-",
    "*",
    "/",
    "^",
    "=",
    ":",
    ".",
    "e",
    "_",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\\",
    "\\frac",
    "\\cdot",
    "½",
    "²",
    "⁻",
    "$",
    "k=",
    "x=",
    "c(",
    "Fraction(",
    "\\over",
    "é",
];

proptest! {
    #![proptest_config(crate::seeded(20_000))]

    #[test]
    fn any_text_is_a_true_solution_or_an_error(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..12)) {
        let text = pieces.concat();
        for k in [None, Some(k(3))] {
            prop_assert!(Solution::parse(&text, k).iter().all(crate::sums_to_one));
        }
        if let Ok(bound) = text.parse::<Bound>() {
            prop_assert_eq!(bound.to_string().parse::<Bound>().unwrap(), bound);
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(60))]

    #[test]
    fn what_is_printed_reads_back(k_value in prop::sample::select(&[3, 5, 6, 7, 12][..]), n in 5..70u32, seed: u64) {
        let solution = Sampler::new(k(k_value), n, seed).unwrap().next().unwrap();
        let forms = [solution.to_string(), format!("{:?}", solution.denominators()), format!("{:?}", solution.multiplicities())];
        for form in forms {
            prop_assert_eq!(&Solution::parse(&form, Some(k(k_value))).unwrap(), &solution);
        }
    }

    #[test]
    fn any_bound_reads_back(bytes in prop::collection::vec(any::<u8>(), 0..124)) {
        let bound = Bound::new(BigUint::from_bytes_le(&bytes)).unwrap();
        prop_assert_eq!(bound.to_string().parse::<Bound>().unwrap(), bound);
    }
}
