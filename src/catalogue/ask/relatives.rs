//! Single rows, and their parents and children.

use rusqlite::{Connection, OptionalExtension, named_params};

use crate::catalogue::Snapshot;
use crate::catalogue::file::diagnosis::{Attempt, damaged};
use crate::catalogue::file::stored_values::{read_record, visit_records};
use crate::solution::array_json;
use crate::{Error, Record, Result, Solution};

/// A solution with its parent and children. Each has its ids where a catalogue holds it.
#[derive(Clone, Debug)]
pub(crate) struct Relatives {
    pub record: Record,
    pub parent: Option<Record>,
    pub children: Vec<Record>,
}

impl Relatives {
    pub fn of(record: Record, snapshot: Option<&Snapshot>) -> Result<Self> {
        let parent = match snapshot.zip(record.parent_id) {
            Some((snapshot, id)) => Some(snapshot.get(id)?),
            None => record.solution.parent().map(|(_, parent)| parent.into()),
        };
        let mut children = Vec::new();
        for (by, child) in record.solution.children() {
            let mut child = Record::without_ids(child, Some(by), record.depth + 1);
            if let Some((snapshot, id)) = snapshot.zip(record.id) {
                child.id = snapshot.with(|connection| child_id(connection, id, &child.solution))?;
                child.parent_id = child.id.and(record.id);
            }
            children.push(child);
        }
        children.sort_by_key(|child| (child.solution.n(), child.move_id));
        Ok(Self { record, parent, children })
    }
}

impl Snapshot {
    pub fn get(&self, id: i64) -> Result<Record> {
        let record = self.with(|connection| {
            let mut statement = connection.prepare_cached(internal_sql!("record"))?;
            statement.query(named_params! { ":id": id })?.next()?.map(read_record).transpose()
        })?;
        record.ok_or_else(|| {
            let (path, rows) = (self.path().display(), self.contents.rows);
            Error::NotCovered(format!(
                "{path} has no solution with id {id}; its ids are 1 to {rows}"
            ))
        })
    }

    pub fn find(&self, solution: &Solution) -> Result<Option<Record>> {
        let levels = self.contents.levels_of(solution.k());
        if solution.n() as usize > levels.len() {
            return Ok(None);
        }
        let mut id = levels[0].first_id;
        for step in solution.ancestry().skip(1) {
            match self.with(|connection| child_id(connection, id, &step.solution))? {
                Some(child) => id = child,
                None => return Ok(None),
            }
        }
        Ok(Some(self.get(id)?).filter(|record| record.solution == *solution))
    }

    /// The record of a solution, with ids if the file holds it.
    pub fn place(&self, solution: Solution) -> Result<Record> {
        Ok(self.find(&solution)?.unwrap_or_else(|| solution.into()))
    }

    pub fn ancestry(&self, id: i64) -> Result<Vec<Record>> {
        let mut expected = self.get(id)?.solution.ancestry();
        self.with(|connection| {
            let mut chain = Vec::new();
            let mut is_sound = true;
            let mut statement = connection.prepare_cached(internal_sql!("chain"))?;
            visit_records(statement.query(named_params! { ":id": id })?, |record| {
                is_sound &= expected.next().is_some_and(|step| {
                    (&step.solution, step.move_id) == (&record.solution, record.move_id)
                });
                chain.extend(is_sound.then(|| record.clone()));
                Ok(())
            })?;
            if !is_sound || chain.first().is_none_or(|root| root.parent_id.is_some()) {
                return Err(damaged(format!(
                    "the parents of id {id} do not lead to the root by priority reductions"
                )));
            }
            Ok(chain)
        })
    }
}

fn child_id(connection: &Connection, parent_id: i64, child: &Solution) -> Attempt<Option<i64>> {
    let array = array_json::to_string(child.multiplicities());
    let parameters = named_params! { ":parent_id": parent_id, ":multiplicities": array };
    let mut statement = connection.prepare_cached(internal_sql!("child"))?;
    Ok(statement.query_row(parameters, |row| row.get(0)).optional()?)
}
