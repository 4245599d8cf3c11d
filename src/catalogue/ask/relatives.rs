//! Looks up single rows of a catalogue, by id or by solution, and their parents, children and
//! ancestors. `Catalogue` offers the lookups, and `show` and the explorer display `Relatives`.
//!
//! A *move* turns a solution into a child. In the family of Louwsma's paper, 2^a k^b, the children
//! can be made with no file. In others only `parent_id` gives them, and an edge may be many moves.

use std::cmp::Ordering;

use rusqlite::{Connection, OptionalExtension, named_params};

use crate::catalogue::file::{Level, RecordReader, Snapshot};
use crate::catalogue::sqlite::{FileResult, damaged};
use crate::runtime::{Error, Result, Watch};
use crate::solution::{Descent, Record, Solution, array_json};
use crate::tree::Tree;

/// The most children that are listed. Outside the paper's family a solution can have any number.
const MOST_CHILDREN: u32 = 1_000;

/// A solution with its parent and children. Each has its ids where a catalogue holds it.
#[derive(Clone, Debug)]
pub(crate) struct Relatives {
    pub record: Record,
    pub parent: Option<Record>,
    /// The number of moves from the parent: 0 if there is none, and else 1 in the paper's family.
    pub moves_to_parent: u32,
    /// Every child in the paper's family. In other families, the first that the catalogue holds.
    pub children: Vec<Record>,
    /// How many more children the catalogue holds.
    pub unlisted_children: u64,
}

impl Relatives {
    /// Finds the relatives of a record. The snapshot, if any, must be of the record's family.
    pub fn of(record: Record, snapshot: Option<&Snapshot>, watch: &Watch) -> Result<Self> {
        let parent = match (snapshot, record.parent_id) {
            (Some(snapshot), Some(id)) => Some(snapshot.get(id)?),
            _ => {
                let scope = snapshot.map(|snapshot| snapshot.contents.scope.clone());
                let scope = scope.filter(|s| record.solution.lies_in(s)).unwrap_or_default();
                let parent = Descent::new(&record.solution, watch).into_parent(&scope)?;
                let place = |(_, parent): (u32, Solution)| match snapshot {
                    Some(snapshot) => snapshot.place(parent),
                    None => Record::with_move_and_depth(parent, watch),
                };
                parent.map(place).transpose()?
            }
        };
        let moves_to_parent =
            parent.as_ref().map_or(0, |parent| record.depth.saturating_sub(parent.depth));
        let stored_as = snapshot.zip(record.id);
        let (mut children, unlisted_children) = match stored_as {
            Some((snapshot, id)) if record.solution.equation().tree() == Tree::ByReduction => {
                snapshot.children(id)?
            }
            _ => (children_by_moves(&record, stored_as)?, 0),
        };
        children.sort_by_key(|child| (child.solution.n(), child.move_id));
        Ok(Self { record, parent, moves_to_parent, children, unlisted_children })
    }
}

/// Makes a record's children by the paper's moves. `stored_as` is its file and id, if it has a row.
fn children_by_moves(record: &Record, stored_as: Option<(&Snapshot, i64)>) -> Result<Vec<Record>> {
    let child = |(by, solution)| {
        let mut child = Record::without_ids(solution, Some(by), record.depth + 1);
        if let Some((snapshot, id)) = stored_as {
            child.id = snapshot.with(|connection| child_id(connection, id, &child.solution))?;
            child.parent_id = child.id.and(record.id);
        }
        Ok(child)
    };
    record.solution.children().into_iter().map(child).collect()
}

impl Snapshot {
    /// The row with this id, or `Error::NotCovered` if there is none.
    pub fn get(&self, id: i64) -> Result<Record> {
        self.get_with(&mut self.record_reader(), id)
    }

    pub(super) fn record_reader(&self) -> RecordReader {
        RecordReader::new(self.contents.equation())
    }

    /// Like [`get`](Self::get), with a reader that is reused over many rows.
    pub(super) fn get_with(&self, reader: &mut RecordReader, id: i64) -> Result<Record> {
        let record = self.with(|connection| {
            let mut statement = connection.prepare_cached(internal_sql!("record"))?;
            let mut rows = statement.query(named_params! { ":id": id })?;
            rows.next()?.map(|row| reader.read(row)).transpose()
        })?;
        record.ok_or_else(|| {
            let (path, rows) = (self.path().display(), self.contents.rows);
            let why = format!("{path} has no solution with id {id}; its ids are 1 to {rows}");
            Error::NotCovered(why)
        })
    }

    /// The row of a solution, if the file has one.
    pub fn find(&self, solution: &Solution) -> Result<Option<Record>> {
        let levels = self.contents.levels_of(solution.k());
        let is_same_equation = self.contents.has_equation(solution.equation(), &[].into());
        let level = levels.get(solution.n() as usize - 1).filter(|_| is_same_equation);
        let Some(level) = level else { return Ok(None) };
        if solution.equation().tree().has_sorted_levels() {
            return self.bisect(level, solution);
        }
        // No index holds the arrays, so follow the ancestry down from the root.
        let mut id = levels[0].first_id;
        for step in solution.ancestry().skip(1) {
            match self.with(|connection| child_id(connection, id, &step.solution))? {
                Some(child) => id = child,
                None => return Ok(None),
            }
        }
        Ok(Some(self.get(id)?).filter(|record| record.solution == *solution))
    }

    /// Finds a solution by binary search, in a level whose ids follow the order of denominators.
    fn bisect(&self, level: &Level, solution: &Solution) -> Result<Option<Record>> {
        let (mut ids, mut reader) = (level.first_id..level.end_id(), self.record_reader());
        while !ids.is_empty() {
            let middle = ids.start.midpoint(ids.end);
            let record = self.get_with(&mut reader, middle).map_err(|error| match error {
                Error::NotCovered(_) => {
                    damaged(format!("its row with id {middle} is missing")).at(self.path())
                }
                other => other,
            })?;
            match record.solution.compare_denominators(solution) {
                Ordering::Less => ids.start = middle + 1,
                Ordering::Greater => ids.end = middle,
                Ordering::Equal => return Ok(Some(record)),
            }
        }
        Ok(None)
    }

    /// The record of a solution, with ids if the file holds it.
    pub fn place(&self, solution: Solution) -> Result<Record> {
        self.find(&solution)?.map_or_else(|| Record::with_move_and_depth(solution, &self.watch), Ok)
    }

    /// The first [`MOST_CHILDREN`] children of a row, and how many more there are.
    fn children(&self, id: i64) -> Result<(Vec<Record>, u64)> {
        self.with(|connection| {
            let mut children = Vec::new();
            let mut statement = connection.prepare_cached(internal_sql!("children"))?;
            let rows = statement.query(named_params! { ":id": id, ":most": MOST_CHILDREN })?;
            self.record_reader().visit(rows, |child| {
                children.push(child.clone());
                Ok(())
            })?;
            let sql = "SELECT count(*) FROM solutions WHERE parent_id = ?";
            let all: i64 = connection.query_row(sql, [id], |row| row.get(0))?;
            let unlisted = all.unsigned_abs().saturating_sub(children.len() as u64);
            Ok((children, unlisted))
        })
    }

    /// The chain of moves from the root to a row. It is computed, and the stored parents must agree
    /// with it. Outside the paper's family, some solutions on the way are in no row.
    pub fn ancestry(&self, id: i64) -> Result<Vec<Record>> {
        self.contents.equation().check_has_tree("an ancestry")?;
        let solution = self.get(id)?.solution;
        self.with(|connection| {
            let mut chain = Vec::new();
            let mut steps = Descent::new(&solution, &self.watch).ancestry()?;
            let mut statement = connection.prepare_cached(internal_sql!("chain"))?;
            let mut rows = statement.query(named_params! { ":id": id })?;
            let (mut reader, mut parent_id) = (self.record_reader(), None);
            let why =
                format!("the parents of id {id} do not lead to the root by priority reductions");
            let broken = || damaged(&why);
            let can_skip_steps = !solution.equation().tree().has_an_edge_for_each_move();
            while let Some(row) = rows.next()? {
                let stored = reader.read(row)?;
                let step = loop {
                    match steps.next().ok_or_else(broken)?? {
                        step if step.solution == stored.solution => break step,
                        // The first row has no step before it, as it must be the root.
                        _ if !can_skip_steps || parent_id.is_none() => return Err(broken()),
                        between => chain.push(self.find(&between.solution)?.unwrap_or(between)),
                    }
                };
                if (step.move_id, parent_id) != (stored.move_id, stored.parent_id) {
                    return Err(broken());
                }
                parent_id = stored.id;
                chain.push(stored);
            }
            Ok(chain)
        })
    }
}

fn child_id(connection: &Connection, parent_id: i64, child: &Solution) -> FileResult<Option<i64>> {
    let array = array_json::to_string(child.multiplicities());
    let parameters = named_params! { ":parent_id": parent_id, ":multiplicities": array };
    let mut statement = connection.prepare_cached(internal_sql!("child"))?;
    Ok(statement.query_row(parameters, |row| row.get(0)).optional()?)
}
