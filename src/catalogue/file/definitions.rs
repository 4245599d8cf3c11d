//! Compares a file's views and index tables with those that the format defines, and replaces them.
//!
//! A migration, or a change to the optional index, redefines the views `terms` and `equations`.
//! Users may have altered those or put triggers on them, and nothing of theirs may be lost.

use rusqlite::{Connection, OptionalExtension, Transaction};

use super::schema::{self, INDEX_TABLES, INDEXED_VIEWS, TREE_FORMAT};
use crate::catalogue::sqlite::{FileResult, unusable};

/// The format's views and index tables that the file lacks or alters, as ("view" or "table", name).
pub(crate) fn altered(connection: &Connection) -> FileResult<Vec<(&'static str, &'static str)>> {
    let model = schema::model_of(connection)?;
    let views = schema::views(schema::format_of(connection)?);
    let mut objects = Vec::from_iter(views.map(|(name, _)| ("view", name)));
    if schema::is_indexed(connection)? {
        schema::add_index_tables(&model)?;
        objects.extend(INDEX_TABLES.map(|name| ("table", name)));
    }
    let mut altered = Vec::new();
    for (kind, name) in objects {
        let (found, expected) = (definition_of(connection, name)?, definition_of(&model, name)?);
        if found.as_deref().map(words) != expected.as_deref().map(words) {
            altered.push((kind, name));
        }
    }
    Ok(altered)
}

fn definition_of(connection: &Connection, name: &str) -> rusqlite::Result<Option<String>> {
    let sql = "SELECT sql FROM sqlite_master
               WHERE type IN ('table', 'view') AND name = ? COLLATE NOCASE";
    connection.query_row(sql, [name], |row| row.get(0)).optional()
}

/// Splits a definition into words, without the comments and layout that a dump or checkout changes.
fn words(sql: &str) -> Vec<String> {
    let code = sql.lines().filter_map(|line| line.split("--").next());
    code.flat_map(str::split_whitespace).map(str::to_owned).collect()
}

/// Refuses a file in which something of the user's has the name of a view that may be replaced.
pub(crate) fn check_views_are_ours(connection: &Connection) -> FileResult<()> {
    for (_, name) in altered(connection)? {
        let is_replaced = INDEXED_VIEWS.iter().any(|&(view, _)| view == name);
        if is_replaced && definition_of(connection, name)?.is_some() {
            return Err(unusable(format!(
                "its {name} is not the view that the format defines and would be replaced, so \
                 nothing was changed; give yours another name, or drop it"
            )));
        }
    }
    Ok(())
}

/// The user's triggers on the format's views, which SQLite drops with a view.
pub(crate) struct Triggers(Vec<String>);

impl Triggers {
    pub fn save(connection: &Connection) -> rusqlite::Result<Self> {
        let mut statement = connection.prepare(
            "SELECT sql FROM sqlite_master WHERE type = 'trigger' AND lower(tbl_name) IN (?, ?)",
        )?;
        let rows = statement.query_map(INDEXED_VIEWS.map(|(name, _)| name), |row| row.get(0))?;
        Ok(Self(rows.collect::<Result<_, _>>()?))
    }

    pub fn restore(&self, connection: &Connection) -> rusqlite::Result<()> {
        self.0.iter().try_for_each(|sql| connection.execute(sql, []).map(drop))
    }
}

/// Gives the views the definitions that they have without the index.
pub(crate) fn restore_unindexed_views(connection: &Connection) -> FileResult<()> {
    let model = schema::model_of(connection)?;
    for (name, _) in INDEXED_VIEWS {
        let definition = definition_of(&model, name)?.expect("the migrations make every view");
        connection.execute_batch(&format!("DROP VIEW IF EXISTS {name}; {definition}"))?;
    }
    Ok(())
}

/// Refuses a file of an old format that would lose something of the user's in a migration.
pub(crate) fn check_can_migrate(connection: &Connection) -> FileResult<()> {
    if schema::format_of(connection)? >= TREE_FORMAT {
        return Ok(());
    }
    check_views_are_ours(connection)?;
    if schema::added_column(connection, "catalogue")?.is_some_and(|name| name == "family") {
        return Err(unusable("format 2 needs the name of your column catalogue.family; rename it"));
    }
    Ok(())
}

/// Brings a catalogue of format 1 to format 2, as a part of the caller's transaction.
pub(crate) fn migrate(transaction: &Transaction) -> FileResult<()> {
    if schema::format_of(transaction)? >= TREE_FORMAT {
        return Ok(());
    }
    let triggers = Triggers::save(transaction)?;
    schema::migrate_to(TREE_FORMAT, transaction)?;
    Ok(triggers.restore(transaction)?)
}
