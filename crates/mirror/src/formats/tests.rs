//! Random curves written in each format and read back, and damaged input of every kind.

use super::{Hints, read};
use crate::record::Record;
use crate::rows::Rows;
use crate::schema::Column;
use crate::source::{ROW_LIMIT, Source};
use elliptic::{Label, Labelling};
use rand::Rng;
use std::io::{Cursor, Write};
use testkit::{Seeded, cases, seeded, small_curves};

fn load(bytes: Vec<u8>, file_name: &str) -> anyhow::Result<Vec<Record>> {
    let mut records = Vec::new();
    let mut keep = |record: &Record| {
        records.push(record.clone());
        Ok(())
    };
    let Source::Text(text) = Source::new(Box::new(Cursor::new(bytes)))? else { anyhow::bail!("SQLite") };
    read(text, &Hints { file_name, ..Hints::default() }, &mut Rows::new(&mut keep, None))?;
    Ok(records)
}

fn refusal(text: impl Into<Vec<u8>>) -> String {
    format!("{:#}", load(text.into(), "").unwrap_err())
}

struct Row {
    label: Label,
    a: [String; 5],
    rank: u32,
}

impl Row {
    fn list(&self, open: &str, separator: &str, close: &str) -> String {
        format!("{open}{}{close}", self.a.join(separator))
    }

    fn ecdata_label(&self) -> String {
        let class = self.label.class_label();
        format!(
            "{} {} {}",
            self.label.conductor,
            class.trim_start_matches(|c: char| c.is_ascii_digit()),
            self.label.number
        )
    }
}

fn random_rows(seed: u64) -> Vec<Row> {
    let mut random = seeded(seed);
    let count = random.random_range(1..12);
    let row = |curve: elliptic::Curve| Row {
        label: Label {
            labelling: Labelling::Cremona,
            conductor: curve.conductor().to_u64().unwrap(),
            class: random.random_range(0..60),
            number: random.random_range(1..9),
        },
        a: curve.equation().coefficients().map(ToString::to_string),
        rank: random.random_range(0..4),
    };
    small_curves(seed, i32::MAX.into()).take(count).map(row).collect()
}

struct Format {
    name: &'static str,
    /// Which of the label and the rank the format carries.
    carries: (bool, bool),
    write: fn(&[Row]) -> String,
}

fn each(rows: &[Row], separator: &str, show: impl Fn(&Row) -> String) -> String {
    rows.iter().map(show).collect::<Vec<_>>().join(separator)
}

fn lines(header: &str, rows: &[Row], show: impl Fn(&Row) -> String) -> String {
    format!("{header}{}\n", each(rows, "\n", show))
}

fn script(rows: &[Row], comment: &str, assign: &str, outer: [&str; 2], inner: [&str; 2]) -> String {
    let data = each(rows, ",\n", |r| {
        format!("{}\"{}\", {}, \"a, [b\", {}{}", inner[0], r.label, r.rank, r.list("[", ", ", "]"), inner[1])
    });
    format!(
        "\n{comment} Curves.\n{comment} Each entry in the following data list has the form:\n{comment}    [Label, Rank, Note, Weierstrass coefficients]\n\n\
         columns {assign} [\"Clabel\", \"rank\", \"note\", \"ainvs\"];\ndata {assign} {}\n{data}\n{};\n\nmake_data() = [create(row) for row in data]\n",
        outer[0], outer[1]
    )
}

fn json_rows(rows: &[Row], separator: &str) -> String {
    each(rows, separator, |r| {
        format!(
            r#"{{"Clabel": "{}", "ainvs": {}, "rank": {}, "regulator": {{"__RealLiteral__": 0, "data": "1.5", "prec": 97}}}}"#,
            r.label,
            r.list("[", ",", "]"),
            r.rank
        )
    })
}

const ALL: (bool, bool) = (true, true);
const FORMATS: &[Format] = &[
    Format {
        name: "csv",
        carries: ALL,
        write: |rows| {
            lines("Clabel,ainvs,rank,sha\n", rows, |r| {
                format!("{},\"{}\",{},", r.label, r.list("{", ",", "}"), r.rank)
            })
        },
    },
    Format {
        name: "typed csv",
        carries: ALL,
        write: |rows| {
            lines("Label, A-invariants, RANK\n", rows, |r| {
                format!("{}, {}, {}", r.label, r.list("[", ", ", "]"), r.rank)
            })
        },
    },
    Format {
        name: "spreadsheet",
        carries: ALL,
        write: |rows| {
            lines("My curves, 2026;;\n;;\nrank;a1;a2;a3;a4;a6;cremona_label;\n", rows, |r| {
                format!("{};{};{};\n;;;;;;;", r.rank, r.a.join(";"), r.label)
            })
        },
    },
    Format {
        name: "copy with header",
        carries: ALL,
        write: |rows| {
            lines("id\tclabel\tainvs\trank\n", rows, |r| {
                format!("\\N\t{}\t{}\t{}", r.label, r.list("{", ",", "}"), r.rank)
            })
        },
    },
    Format {
        name: "copy",
        carries: (true, false),
        write: |rows| {
            lines("", rows, |r| format!("7\t{}\t\\N\t{}\t{{0,0,1,-1,0}}", r.label, r.list("{", ",", "}")))
        },
    },
    Format {
        name: "psycodict",
        carries: ALL,
        write: |rows| {
            lines("id|rank|ainvs|Clabel\nbigint|smallint|numeric[]|text\n\n", rows, |r| {
                format!("1|{}|{}|{}", r.rank, r.list("{", ",", "}"), r.label)
            })
        },
    },
    Format {
        name: "psql",
        carries: ALL,
        write: |rows| {
            lines(" Clabel | ainvs | rank\n--------+-------+-----\n", rows, |r| {
                format!(" {} | {} | {}", r.label, r.list("{", ",", "}"), r.rank)
            }) + "(3 rows)\n"
        },
    },
    Format {
        name: "website csv",
        carries: ALL,
        write: |rows| {
            let header = ["Clabel", "rank", "semistable", "ainvs"]
                .map(|name| format!(r#""=HYPERLINK(""https://example.org/a,b"", ""{name}"")""#))
                .join(",");
            lines(&(header + "\n"), rows, |r| {
                format!("{},{},True,\"{}\"", r.label, r.rank, r.list("[", ", ", "]"))
            })
        },
    },
    Format {
        name: "website text",
        carries: ALL,
        write: |rows| {
            let opening = "My title\n# Query returned 999 curves.\n# Each entry in the following data list has the form:\n#    [Name, Rank, Torsion, Model]\n\n";
            lines(opening, rows, |r| format!("\"{}\"\t{}\t[]\t{}", r.label, r.rank, r.list("[", ", ", "]")))
                + "\n\n#Name (Clabel) --\n#    Text.\n\n# Rank --\n#Torsion (torsion_structure) --\n#Model (ainvs) --\n"
        },
    },
    Format { name: "sage", carries: ALL, write: |rows| script(rows, "#", "=", ["[", "]"], ["[", "]"]) },
    Format { name: "gp", carries: ALL, write: |rows| script(rows, "\\\\", "=", ["{[", "]}"], ["[", "]"]) },
    Format { name: "magma", carries: ALL, write: |rows| script(rows, "//", ":=", ["[", "]"], ["[*", "*]"]) },
    Format {
        name: "magma of 2022",
        carries: (true, false),
        write: |rows| {
            format!(
                "// Two lists.\nlabels := [*\\\n{}*];\n\ndata := [*\\\n{}*];\n",
                each(rows, ",\n", |r| format!("\"{}\"", r.label)),
                each(rows, ",\n", |r| r.list("[*", ", ", "*]"))
            )
        },
    },
    Format {
        name: "api",
        carries: ALL,
        write: |rows| {
            format!(
                "{{\"table\": \"ec_curvedata\",\n\"data\": [\n{}\n], \"next\": \"/api\"}}\n",
                json_rows(rows, ",\n")
            )
        },
    },
    Format {
        name: "data page",
        carries: ALL,
        write: |rows| {
            format!(
                r#"{{"tables": ["ec_curvedata", "ec_classdata", "ec_padic"], "data": [[{}], [{{"id": 1}}], []]}}"#,
                json_rows(rows, ",")
            )
        },
    },
    Format { name: "json lines", carries: ALL, write: |rows| json_rows(rows, "\n") },
    Format {
        name: "json lists",
        carries: (false, false),
        write: |rows| format!("[{}]", each(rows, ",\n", |r| r.list("[", ",", "]"))),
    },
    Format {
        name: "allcurves",
        carries: ALL,
        write: |rows| {
            lines("", rows, |r| format!("{} {} {} 1", r.ecdata_label(), r.list("[", ",", "]"), r.rank))
        },
    },
    Format {
        name: "opt_man",
        carries: (true, false),
        write: |rows| lines("", rows, |r| format!("{} {} 2 1", r.ecdata_label(), r.list("[", ",", "]"))),
    },
    Format {
        name: "allbsd",
        carries: ALL,
        write: |rows| {
            lines("", rows, |r| {
                format!(
                    "{} {} {} 1 2 1.5 0.25 1.0 3.9999999",
                    r.ecdata_label(),
                    r.list("[", ",", "]"),
                    r.rank
                )
            })
        },
    },
    Format {
        name: "allgens",
        carries: ALL,
        write: |rows| {
            lines("", rows, |r| {
                format!("{} {} {} [2] [0:0:1]", r.ecdata_label(), r.list("[", ",", "]"), r.rank)
            })
        },
    },
    Format {
        name: "curvedata",
        carries: ALL,
        write: |rows| {
            lines("", rows, |r| {
                format!(
                    "{} a 1 {}{} {} {}{} {}",
                    r.label,
                    "? ".repeat(6),
                    r.label.conductor,
                    r.list("[", ",", "]"),
                    "? ".repeat(17),
                    r.rank,
                    "? ".repeat(28)
                )
            })
        },
    },
    Format {
        name: "list",
        carries: (false, false),
        write: |rows| lines("My curves\n# mine\n", rows, |r| r.list("[", ", ", "],")),
    },
    Format {
        name: "quoted list",
        carries: (false, false),
        write: |rows| lines("```\n", rows, |r| r.list("\"[", "\",\"", "]\"")) + "```",
    },
    Format { name: "numbers", carries: (false, false), write: |rows| lines("", rows, |r| r.a.join(" ")) },
];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn as_people_save_it(random: &mut Seeded, text: &str) -> Vec<u8> {
    let text = if random.random_bool(0.3) { text.trim_end() } else { text };
    let text = text.replace('\n', ["\n", "\r\n", "\r", "\n\n"][random.random_range(0..4)]);
    let text = if random.random_bool(0.5) { format!("\u{feff}{text}") } else { text };
    let bytes: Vec<u8> = match random.random_range(0..4) {
        0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into_bytes(),
    };
    if random.random_bool(0.3) { gzip(&bytes) } else { bytes }
}

#[test]
fn every_format_reads_back_however_it_was_saved() {
    for seed in 0..cases(40) as u64 {
        let (rows, mut random) = (random_rows(seed), seeded(seed));
        for Format { name, carries, write } in FORMATS {
            let text = write(&rows);
            let records = load(as_people_save_it(&mut random, &text), name)
                .unwrap_or_else(|error| panic!("{name}, seed {seed}: {error:#}\n{text}"));
            assert_eq!(records.len(), rows.len(), "{name}, seed {seed}");
            for (row, record) in rows.iter().zip(&records) {
                let found = [Column::Ainvs, Column::Conductor, Column::Clabel, Column::Rank]
                    .map(|column| record.get(column).map(str::to_owned));
                let expected = [
                    Some(row.list("{", ",", "}")),
                    Some(row.label.conductor.to_string()),
                    carries.0.then(|| row.label.to_string()),
                    carries.1.then(|| row.rank.to_string()),
                ];
                assert_eq!(found, expected, "{name}, seed {seed}");
            }
        }
    }
}

#[test]
fn arbitrary_and_damaged_bytes_never_panic_or_break_a_copy_line() {
    const PIECES: [&str; 20] = [
        "\"",
        "\n",
        ",",
        "[",
        "]",
        "{",
        "}",
        "\\",
        "\0",
        "\t",
        "é",
        "=",
        "e9",
        "-",
        " ",
        "#",
        "data = [",
        "\u{feff}",
        "*",
        "99999999999999999999",
    ];
    let mut random = seeded(99);
    let texts: Vec<String> = FORMATS.iter().map(|format| (format.write)(&random_rows(5)[..1])).collect();
    let mut refused = 0;
    for _ in 0..cases(8000) {
        let mut bytes = texts[random.random_range(0..texts.len())].clone().into_bytes();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..=bytes.len());
            match random.random_range(0..8) {
                0 => bytes.truncate(at),
                1 => bytes = (0..at).map(|_| random.random()).collect(),
                2 => drop(bytes.drain(at..bytes.len().min(at + random.random_range(1..9)))),
                3 => bytes.insert(at, random.random()),
                _ => drop(bytes.splice(at..at, PIECES[random.random_range(0..PIECES.len())].bytes())),
            }
        }
        let shown = String::from_utf8_lossy(&bytes).into_owned();
        let outcome =
            std::panic::catch_unwind(|| load(bytes, "")).unwrap_or_else(|_| panic!("panic on {shown:?}"));
        refused += usize::from(outcome.is_err());
        for record in outcome.unwrap_or_default() {
            let mut line = Vec::new();
            record.write_copy_line(&mut line);
            let separators = line.windows(2).filter(|pair| pair[1] == b'\t' && pair[0] != b'\\').count();
            assert_eq!(separators + 1, Column::ALL.len(), "{shown:?}");
        }
    }
    assert!(refused > 1000);
}

#[test]
fn damage_is_named_with_its_line() {
    let csv = |row: &str| format!("title\nClabel,ainvs,absD\n37a1,\"{{0,0,1,-1,0}}\",37\n\n{row}");
    for (text, line, cause) in [
        (csv("1580,\"{1,1,1,1,1}\",1\n"), 5, "158e1"),
        (csv("1.58E+03,\"{1,1,1,1,1}\",1\n"), 5, "is a number, not a label"),
        (csv("11a1,\"{0,-1,1,-10,-2.1E+15}\",1\n"), 5, "scientific notation"),
        (csv("11a1,\"{0,-1,1,-10,-20}\",161.000\n"), 5, "thousands separator"),
        (csv("11a1,\"{0,0,0,0,0}\",1\n"), 5, "singular"),
        (csv("11a1,,1\n"), 5, "a label without coefficients"),
        ("Clabel,ainvs\n11a1,\"{0,-1,1,-10,-2".into(), 2, "truncated"),
        ("label,a1,a2,a3,a4,a6\n11a1,0,-1,1,-10,-21\n".into(), 2, "rounded"),
        ("Made today\n\ncremona_label,source\n46a1, CLZ\n".into(), 3, "labels without coefficients"),
        ("46a1\n69a1\n".into(), 1, "labels without coefficients"),
        ("\n<!DOCTYPE html><title>Just a moment</title>".into(), 2, "HTML"),
        ("{\"data\": [\n{\"ainvs\": [0,0,1,-1,0]},\n{\"ain".into(), 3, "truncated"),
        ("{\"data\": [\n{\"lmfdb_label\": \"37.a1\"}]}".into(), 2, "labels without coefficients"),
        ("data = [\n[0,0,1,-1,0],\n".into(), 2, "truncated"),
        ("# It has the form:\n# [Weierstrass coefficients]\n[0, 0, 1, -1, 0]\n".into(), 3, "truncated"),
        ("37 a 1 [0,0,1,-1,0] 1 1\n37 b 1 [0,1,1,-23,-50]\n".into(), 2, "truncated"),
        ("[0,0,1,-1,0]\n[0,0,1,-1]\n".into(), 2, "has 4"),
        ("[0,-1,1,-7 820]\n".into(), 1, "not an integer"),
        ("[0,0,1,-1,0]\n[0,0,1,-1,10".into(), 2, "truncated"),
        (format!("[0,0,1,-1,0]\n{}\n", "1".repeat(ROW_LIMIT + 1)), 2, "longer than the limit"),
        (csv(&format!("\"{}", "x\n".repeat(2 * ROW_LIMIT))), 4, "longer than the limit"),
        (format!("{{\"data\": [\"{}", "x".repeat(3 * ROW_LIMIT)), 1, "longer than the limit"),
        (String::new(), 1, "empty"),
    ] {
        let message = refusal(text);
        assert!(
            message.starts_with(&format!("line {line}: ")) && message.contains(cause),
            "expected {cause} at {line}: {message}"
        );
    }
    let compressed = gzip("[0,0,1,-1,0]\n".repeat(50).as_bytes());
    assert!(refusal(&compressed[..compressed.len() - 6]).contains("gzip data is truncated"));
}

#[test]
fn opt_man_is_told_from_allcurves_without_a_name() {
    let optimality =
        |text: &str| load(text.into(), "").unwrap()[0].get(Column::Optimality).map(str::to_owned);
    assert_eq!(
        optimality("11 a 1 [0,-1,1,-10,-20] 1 1\n11 a 2 [0,-1,1,-7820,-263580] 0 1\n"),
        Some("1".into())
    );
    assert_eq!(optimality("11 a 1 [0,-1,1,-10,-20] 0 5\n37 a 1 [0,0,1,-1,0] 1 1\n"), None);
}
