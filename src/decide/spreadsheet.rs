//! Reads decisions from CSV, as Excel and LibreOffice save it in Germany and elsewhere.

use csv::{ReaderBuilder, StringRecord};

use super::effect::find_work;
use super::report::Fault;
use super::set::SetRequest;
use super::setting::{Checks, DecisionField, Setting, plain_name};
use crate::base::text;
use crate::catalogue::{self, Session};
use crate::formats::Publisher;
use crate::work::AliasTarget;

const SEPARATORS: [u8; 4] = *b";,\t|";
/// A title and some notes may stand above the header.
const ROWS_ABOVE_HEADER: usize = 50;

/// As spreadsheet programs write them in English and in German.
const FORMULA_ERRORS: [&str; 10] = [
    "#N/A", "#NV", "#REF!", "#BEZUG!", "#VALUE!", "#WERT!", "#NAME?", "#DIV/0!", "#NUM!", "#ZAHL!",
];

/// The good rows and the faults of a file.
#[derive(Default)]
pub struct Sheet {
    pub requests: Vec<SetRequest>,
    pub faults: Vec<Fault>,
    /// What the rows above the header have in the column `id`, by line. Sorting a sheet can put a work's row there.
    above_header: Vec<(u64, String)>,
    /// The encoding that was taken for it, if it is not UTF-8 and does not say.
    pub guessed_encoding: Option<&'static str>,
}

impl Sheet {
    pub fn refuse_works_above_header(
        &mut self,
        session: &mut Session,
        publisher: &Publisher,
    ) -> catalogue::Result<()> {
        for (line, name) in &self.above_header {
            if find_work(session, publisher, name)?.is_some() {
                self.faults.push(Fault {
                    line: Some(*line),
                    cause: format!(
                        "the row of {name:?} stands above the header. Move the header to the top."
                    ),
                });
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Id,
    Value(DecisionField),
    AliasPage,
    AliasFile,
    Reason,
    Unnamed,
}

impl Column {
    fn by_name(name: &str) -> Option<Self> {
        match plain_name(name).as_str() {
            "id" => Some(Self::Id),
            "alias-page" => Some(Self::AliasPage),
            "alias-file" => Some(Self::AliasFile),
            "reason" => Some(Self::Reason),
            "" => Some(Self::Unnamed),
            _ => DecisionField::by_name(name).map(Self::Value),
        }
    }
}

/// A row that is not empty, and the line on which it begins.
struct Row {
    line: u64,
    cells: StringRecord,
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let all = reader
        .into_records()
        .map_while(Result::ok)
        .map(move |cells| {
            let (line, byte) = cells
                .position()
                .map_or((1, 0), |start| (start.line(), start.byte()));
            // The library counts a row from the empty lines before it.
            let empty_lines = text[byte as usize..]
                .bytes()
                .take_while(|byte| *byte == b'\n')
                .count();
            Row {
                line: line + empty_lines as u64,
                cells,
            }
        });
    all.filter(|row| row.cells.iter().any(|cell| !text::tidy(cell).is_empty()))
}

/// The separator that gives the first row with a column `id` beside another, and how many rows stand above that.
fn find_header(text: &str) -> Option<(u8, usize)> {
    let is_header = |row: Row| {
        let columns = || row.cells.iter().map(Column::by_name);
        columns().any(|column| column == Some(Column::Id))
            && columns().any(|column| !matches!(column, Some(Column::Id | Column::Unnamed)))
    };
    let found = SEPARATORS.into_iter().filter_map(|separator| {
        let above = rows(text, separator)
            .take(ROWS_ABOVE_HEADER)
            .position(is_header)?;
        Some((separator, above))
    });
    found.min_by_key(|(_, above)| *above)
}

fn columns(header: &StringRecord) -> Result<Vec<Column>, String> {
    let mut columns = Vec::new();
    for name in header {
        let Some(column) = Column::by_name(name) else {
            return Err(format!(
                "the column {:?} is not known. The columns are id, {}, alias-page, alias-file and reason; remove any other.",
                name.trim(),
                DecisionField::all_names()
            ));
        };
        if columns.contains(&column)
            && !matches!(
                column,
                Column::Value(DecisionField::Alias) | Column::Unnamed
            )
        {
            return Err(format!(
                "the column {:?} is there twice. Keep one of the two.",
                name.trim()
            ));
        }
        columns.push(column);
    }
    Ok(columns)
}

/// Excel keeps leading zeros in a cell that is written as `="007"`.
fn cell_text(cell: &str) -> String {
    let text = text::tidy(cell);
    match text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
    {
        Some(inner) => inner.into(),
        None => text,
    }
}

fn fault_of_cell(cell: &str, separator: u8) -> Option<&'static str> {
    let has_further_row = cell
        .split_once('\n')
        .is_some_and(|(_, rest)| rest.as_bytes().contains(&separator));
    if has_further_row {
        Some(
            "a cell runs on into the next rows. Close its quotation mark, or take the line break out of it.",
        )
    } else if FORMULA_ERRORS.contains(&cell.trim()) {
        Some(
            "a cell has the error of a formula in place of a value. Mend the formula, or empty the cell.",
        )
    } else if cell.contains('\u{fffd}') {
        Some(
            "it has a letter that was lost in an earlier saving. Type the cell again, and save the file as CSV UTF-8.",
        )
    } else {
        None
    }
}

fn alias_target(page: Option<&str>, file: Option<&str>) -> Result<AliasTarget, String> {
    match (page, file) {
        (None, None) => Ok(AliasTarget::Work),
        (None, Some(path)) => Ok(AliasTarget::File(path.into())),
        (Some(number), None) => number.parse().map(AliasTarget::Page).map_err(|_| {
            format!("the alias-page {number:?} is no number. Pages count by their position, from 1, and not by their printed numbers.")
        }),
        (Some(_), Some(_)) => Err(
            "an alias leads to a page or to a file, and not to both. Empty one of the two cells."
                .into(),
        ),
    }
}

fn request(
    row: &Row,
    columns: &[Column],
    separator: u8,
    checks: Checks,
) -> Result<SetRequest, String> {
    let mut filled = Vec::new();
    for (position, cell) in row.cells.iter().enumerate() {
        if let Some(cause) = fault_of_cell(cell, separator) {
            return Err(cause.into());
        }
        let text = cell_text(cell);
        if !text.is_empty() {
            filled.push((
                columns.get(position).copied().unwrap_or(Column::Unnamed),
                text,
            ));
        }
    }
    let cell = |wanted: Column| {
        filled
            .iter()
            .find(|(column, _)| *column == wanted)
            .map(|(_, text)| text.as_str())
    };
    if let Some(stray) = cell(Column::Unnamed) {
        let separator = char::from(separator);
        return Err(format!(
            "{stray:?} stands in a column that has no name. Remove it, or put a value with {separator:?} in it between quotation marks."
        ));
    }
    let name = cell(Column::Id)
        .ok_or("it has values, but no id. Add the work's ID, or remove the row.")?;
    let target = alias_target(cell(Column::AliasPage), cell(Column::AliasFile))?;
    if target != AliasTarget::Work && cell(Column::Value(DecisionField::Alias)).is_none() {
        return Err(
            "it says where an alias leads, but has no alias. Add that, or empty the cell.".into(),
        );
    }
    let mut setting = Setting::default();
    for (column, text) in &filled {
        if let Column::Value(field) = column {
            let value = Setting::of(*field, text, &target, checks)?;
            setting
                .join(value, checks.policy)
                .map_err(|field| format!("it has two values for {field}. Keep one."))?;
        }
    }
    Ok(SetRequest {
        line: Some(row.line),
        name: name.into(),
        setting,
        reason: cell(Column::Reason).map(str::to_owned),
    })
}

fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub fn read(bytes: &[u8], checks: Checks) -> Sheet {
    let mut sheet = Sheet::default();
    if let Err(fault) = read_into(&mut sheet, bytes, checks) {
        sheet.faults.push(fault);
    }
    sheet
}

/// The error is a fault that leaves no row readable.
fn read_into(sheet: &mut Sheet, bytes: &[u8], checks: Checks) -> Result<(), Fault> {
    let of_file = |cause: String| Fault { line: None, cause };
    if is_workbook(bytes) {
        return Err(of_file(
            "it is a workbook or a ZIP, and not CSV. Save the sheet as CSV UTF-8.".into(),
        ));
    }
    let decoded = text::decode(bytes, None);
    sheet.guessed_encoding = decoded.guessed;
    let text = decoded.text.replace("\r\n", "\n").replace('\r', "\n");
    // DOS editors and some copy tools pad the end.
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\u{1a}', '\0']);
    let (separator, above) = find_header(text).ok_or_else(|| {
        of_file(format!(
            "it has no header. Begin it with a row that names the columns: id, and any of {}.",
            DecisionField::all_names()
        ))
    })?;
    let mut rows = rows(text, separator);
    let title_rows: Vec<_> = rows.by_ref().take(above).collect();
    let Some(header) = rows.next() else {
        return Ok(());
    };
    let columns = columns(&header.cells).map_err(|cause| Fault {
        line: Some(header.line),
        cause,
    })?;
    for row in title_rows {
        let mut cells = columns.iter().zip(&row.cells);
        if let Some((_, cell)) = cells.find(|(column, _)| **column == Column::Id) {
            sheet.above_header.push((row.line, cell_text(cell)));
        }
    }
    for row in rows {
        match request(&row, &columns, separator, checks) {
            Ok(request) => sheet.requests.push(request),
            Err(cause) => sheet.faults.push(Fault {
                line: Some(row.line),
                cause,
            }),
        }
    }
    Ok(())
}
