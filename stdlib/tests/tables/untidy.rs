//! Each untidy form of a table, with the right rows or the right refusal.

use super::{case_of, read_everywhere};

/// A declaration, a file, and its rows.
#[rustfmt::skip]
const READ: &[(&str, &[u8], &str)] = &[
    // Quoting, and strings that stay as they are.
    ("f|n|s", b"2\t007\n1\t\"as is\"\n3\t x \n", "2,<007>;1,<\"as is\">;3,< x >;"),
    ("c|s|s", b"\"a,b\",\"say \"\"hi\"\"\"\n\"1\r\n2\r3\n\",5\" nail\n", "<a,b>,<say \"hi\">;<1\r\n2\r3\n>,<5\" nail>;"),
    ("t|s|n", b"\"Quoted\" words\t1\n", "<\"Quoted\" words>,1;"),
    ("u|s", b"Lee, Ann; Bo\n", "<Lee, Ann; Bo>;"),
    ("f#|s", b"to\nbe\nto", "1,<to>;2,<be>;3,<to>;"),
    // Line ends and empty rows.
    ("t|n|n", b"1\t2\r\n3\t4\r5\t6\n7\t8\r\r\n\x1A", "1,2;3,4;5,6;7,8;"),
    ("c|s|n", b"\na,1\n,\n  \n\"\",\"\"\n,,,\nb,2\n\n", "<a>,1;<b>,2;"),
    ("f|s", b"a\n\nb\n", "<a>;<>;<b>;"),
    ("f|s|s", b"a\tb\n\n\t\n", "<a>,<b>;<>,<>;"),
    ("t|s", b"a\n\n\"\"\n \n", "<a>;<>;< >;"),
    ("c|ox", b"x\n1\n\"\"\n\n", "1;<nil>;"),
    ("t|n|s", b"", ""),
    ("c|sa|nb", b"a,b", ""),
    // Encodings.
    ("c|sname", b"\xEF\xBB\xBFname\nK\xC3\xB6ln\n", "<Köln>;"),
    ("u|s|n", b"\xFF\xFE\xF6\0\t\x001\0\r\0\n\0\x3D\xD8\x00\xDE\t\x002\0", "<ö>,1;<😀>,2;"),
    ("u|s|n", b"\xFE\xFF\0\xF6\0,\x001\0\n", "<ö>,1;"),
    ("u|s|n", b"a\0;\x001\0\n\0", "<a>,1;"),
    ("c|sgröße", b"GR\xD6SSE\nM\xFCsli \x80\n\x80\x80\x80\x80\n", "<Müsli €>;<€€€€>;"),
    // Separators and headers.
    ("c|nsize|sbase pay", b" Base\xC2\xA0 PAY ,other,\" Size\n\"\nx,y,1\n", "1,<x>;"),
    ("c|sa|sb", b"a;b\n1,2;3\n", "<1,2>,<3>;"),
    ("c|sa|sb", b"a\tb\n1,2\t3\n", "<1,2>,<3>;"),
    ("c|s|s", b"sep=;\r\na,b;c\r\n", "<a,b>,<c>;"),
    ("c|n|n", b"1,5;2\n", "1.5,2;"),
    ("u|s|n", b"Lee, Ann\t1\n", "<Lee, Ann>,1;"),
    ("c|sitem|neuros", b"Prices, \"new\n\nAs of;2024-01-01\n;\nitem;euros\nTee;12\n", "<Tee>,12;"),
    ("c|sname", b"Name;\nName;Size\nAl;3\n", "<Al>;"),
    ("c|sname", b"name\nname\n", "<name>;"),
    ("c|sa|nb", b"a,b\nx,1,,\ny,2,,\n", "<x>,1;<y>,2;"),
    ("c|sa|nb", b"a,b,,\nx,1\ny,2,,note\n", "<x>,1;<y>,2;"),
    ("c|sa|sA|na", b"A,a\n1,02\n", "<02>,<1>,2;"),
    // Numbers.
    ("t|n", b"-7\n+3\n 42 \n007\n2.50\n.5\n1e3\n-0.0\n1.234\n", "-7;3;42;7;2.5;0.5;1000;0;1.234;"),
    ("t|n", b"99999999\n1073741824\n-9223372036854775808\n", "99999999;1073741824;-9223372036854775808;"),
    ("t|n", b"9007199254740993.0\n100000000000000000000\n", "9007199254740993;100000000000000000000;"),
    ("c|s|o", b"a,\nb,NA\nc,N/A\nd,NULL\ne,nil\n", "<a>,<nil>;<b>,<nil>;<c>,<nil>;<d>,<nil>;<e>,<nil>;"),
    ("c|na|nb", b"a;b\n1,234;2\n5;3,49\n", "1.234,2;5,3.49;"),
    ("c|na|nb", b"a,b\n\"0,125\",2\n", "0.125,2;"),
    ("c|na|nb", b"a;b\n1.234;2.5\n", "1.234,2.5;"),
];

/// A declaration, a file, the line that is refused, and a part of the message.
#[rustfmt::skip]
const REFUSED: &[(&str, &[u8], usize, &str)] = &[
    ("c|sitem|nunits", b"item,units\n\"a\nb\",1\nnut,12 boxes\n", 4, "column 2 ('units') holds '12 boxes', which is not a"),
    ("c|s|n", b"a,NA\n", 1, "declare it `number?`"),
    ("t|n", b"1\ninf\n", 2, "'inf', which is not a number"),
    ("t|n", b"1e999\n", 1, "too large"),
    ("t|n", b"12345678901234567890\n", 1, "declare it `string` to keep every digit"),
    ("t|n", b"-9223372036854775809\n", 1, "too large"),
    ("t|n", b"1\n1,234\n", 2, "ambiguous: its mark may separate thousands or decimals; write 1234 or 1,2340"),
    ("c|na|nb", b"a;b\n1;1.234\n", 2, "column 2 ('b') holds '1.234', which is ambiguous"),
    ("t|n", b"3,49\n1.234\n", 2, "holds '1.234', but line 1 holds '3,49'"),
    ("t|n", b"2.5\n1,234\n", 2, "holds '1,234', but line 1 holds '2.5'"),
    ("t|n", b"1.234,50\n", 1, "without thousands separators"),
    ("c|s|n", b"Tee;3,49\n", 1, "may be separated by ',' or by ';'"),
    ("f|n|n", b"1\t2\n3\n", 2, "this row has 1 cell separated by tabs, but p has 2"),
    ("f|n|n", b"1\t2\t3\n", 1, "this row has 3 cells"),
    ("c|sname|snote", b"name,note\nBo,x\nLee, Ann,\n", 3, "the header has 2; a cell that holds the separator needs quotes"),
    ("c|sa", b"a,b\n1\n", 2, "this row has 1 cell"),
    ("c|s|s", b"a,b\nc,\"d\ne,f\n", 2, "column 2 holds '\"d', whose quote is not closed"),
    ("c|s|s", b"a,\"b\nc,\"d\"\n", 1, "whose quote is not closed"),
    ("c|s|s", b"a,b\n\"c\"d,e\n", 2, "with text after its closing quote"),
    ("c|sitem|nunits", b"Stock\nitem;quantity\n", 2, "there is no column 'units'; the columns are 'item', 'quantity'"),
    ("f|nx|ny", b"1\t2\n", 1, "if the file has no header, declare the input without names"),
    ("c|sname", b"name,size,NAME\n", 1, "columns 1 and 3 are both called 'name'"),
    ("c|sname", b"\n\n", 1, "the file is empty"),
    ("c|sa|nb", b"x,1\na,b\ny,2\n", 1, "looks like data, but the header is below it, in line 2"),
    ("c|s|n", b"\nname,size\nAl,3\n", 2, "if this line is a header, declare the columns by name"),
    ("t|s", b"K\xC3\xB6ln\nK\xF6ln\n", 2, "not UTF-8, but line 1 holds 'Köln' in UTF-8"),
    ("t|s", b"\xEF\xBB\xBFK\xF6ln\n", 1, "byte-order mark"),
    ("t|s", b"a\n\xCF\xF0\xE8\xE2\xE5\xF2\n", 2, "neither UTF-8 nor Western text"),
    ("t|s", b"\xFF\xFEa\0\n\0\x3D\xD8\n\0", 2, "half a character of UTF-16"),
    ("t|s", b"\xFF\xFE\0\0a\0\0\0", 1, "UTF-32"),
    ("c|sa", b"PK\x03\x04", 1, "save it as CSV"),
    ("u|sa", b"SQLite format 3\0", 1, "`ordlog run` reads it"),
    ("u|sa", b"[{\"a\": 1}]", 1, "looks like JSON"),
];

#[test]
fn untidy_tables_give_the_rows_of_a_clean_one() {
    let cases: Vec<Vec<u8>> = READ.iter().map(|(declaration, file, _)| case_of(declaration, file)).collect();
    for ((_, file, rows), answer) in READ.iter().zip(read_everywhere(&cases)) {
        assert_eq!(answer, *rows, "in {}", file.escape_ascii());
    }
}

#[test]
fn doubtful_tables_are_refused_with_line_and_cause() {
    let cases: Vec<Vec<u8>> = REFUSED.iter().map(|(declaration, file, ..)| case_of(declaration, file)).collect();
    for ((_, file, line, cause), answer) in REFUSED.iter().zip(read_everywhere(&cases)) {
        let is_right = answer.starts_with(&format!("t:{line}: error: ")) && answer.contains(cause);
        assert!(is_right, "{} gives {answer}", file.escape_ascii());
    }
}
