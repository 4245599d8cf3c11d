//! The two columns that hold denominators, in the type that the question chose.

use std::collections::hash_map::{Entry, HashMap};

use num_bigint::BigUint;
use parquet::data_type::{
    ByteArray, ByteArrayType, DataType, FixedLenByteArray, FixedLenByteArrayType, Int64Type,
};

use super::column::{AnyColumn, Column};
use super::schema::DenominatorType;
use crate::family::bases::Exponents;
use crate::render::digits::Digits;
use crate::text::excerpt;
use crate::{Error, K, Result, Solution};

/// Past this many, the encoded denominators are forgotten.
const MOST_KNOWN: usize = 1 << 15;

pub(super) enum Denominators {
    Integer(Pair<Int64Type>),
    Decimal(Pair<FixedLenByteArrayType>, Known<FixedLenByteArray>),
    Text(Pair<ByteArrayType>, Known<ByteArray>),
}

/// Denominators already encoded. The copies of one share its bytes.
type Known<T> = HashMap<(K, Exponents), T>;

pub(super) struct Pair<T: DataType> {
    largest: Column<T>,
    list: Column<T>,
}

impl Denominators {
    pub fn new(kind: DenominatorType) -> Self {
        match kind {
            DenominatorType::Integer => Self::Integer(Pair::new()),
            DenominatorType::Decimal => Self::Decimal(Pair::new(), Known::new()),
            DenominatorType::Text => Self::Text(Pair::new(), Known::new()),
        }
    }

    #[inline]
    pub fn push(&mut self, solution: &Solution, digits: &Digits) -> Result<()> {
        let pushed = match self {
            Self::Integer(pair) => {
                digits.push_integers(&mut pair.list.values, solution).map(|()| pair.end_record())
            }
            Self::Decimal(pair, known) => pair.push(solution, known, |x| {
                let fits = DenominatorType::holding(&x) != DenominatorType::Text;
                Some(i128::try_from(x).ok().filter(|_| fits)?.to_be_bytes().to_vec().into())
            }),
            Self::Text(pair, known) => {
                pair.push(solution, known, |x| Some(x.to_string().into_bytes().into()))
            }
        };
        pushed.ok_or_else(|| {
            let largest = excerpt(solution.max_denominator());
            Error::Limit(format!("the denominator {largest} does not fit its Parquet column"))
        })
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Integer(pair) => pair.list.values.len(),
            Self::Decimal(pair, _) => pair.list.values.len(),
            Self::Text(pair, _) => pair.list.values.len(),
        }
    }

    /// `max_denominator` and `denominators`.
    pub fn columns(&mut self) -> [&mut dyn AnyColumn; 2] {
        match self {
            Self::Integer(pair) => [&mut pair.largest, &mut pair.list],
            Self::Decimal(pair, _) => [&mut pair.largest, &mut pair.list],
            Self::Text(pair, _) => [&mut pair.largest, &mut pair.list],
        }
    }
}

impl<T: DataType> Pair<T> {
    fn new() -> Self {
        Self { largest: Column::default(), list: Column::default() }
    }

    fn push(
        &mut self,
        solution: &Solution,
        known: &mut Known<T::T>,
        encode: impl Fn(BigUint) -> Option<T::T>,
    ) -> Option<()> {
        if known.len() > MOST_KNOWN {
            known.clear();
        }
        let bases = solution.bases();
        for term in solution.terms() {
            let value = match known.entry((bases.k(), *term.exponents())) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(encode(bases.denominator(&term))?),
            };
            self.list.values.extend(std::iter::repeat_n(value.clone(), term.count as usize));
        }
        self.end_record();
        Some(())
    }

    #[inline]
    fn end_record(&mut self) {
        self.largest.values.extend(self.list.values.last().cloned());
        self.list.end_list();
    }
}
