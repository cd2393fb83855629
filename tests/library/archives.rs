//! Packed files: gzip, and the kinds of zip.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use hilbert_galton::analysis::{self, JordanOptions};
use hilbert_galton::{Method, formats};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::tables::with_file;
use crate::{assert_refused, of_rows};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(members: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn npy(element: &str, shape: &str, fortran: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{element}', 'fortran_order': {fortran}, 'shape': ({shape})}}");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\0", &length[..], header.as_bytes(), data].concat()
}

fn integers(shape: &str, values: &[i8]) -> Vec<u8> {
    npy("|i1", shape, "False", bytemuck::cast_slice(values))
}

/// A sparse matrix of order 4.
fn sparse(layout: &str, arrays: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let common = [
        ("format.npy", npy("|S3", "", "False", layout.as_bytes())),
        ("shape.npy", integers("2,", &[4, 4])),
    ];
    zip(&[&common, arrays].concat())
}

#[test]
fn gzip_is_unpacked_whole_or_refused() {
    let expected = of_rows([[1.0, 2.0], [3.0, 4.0]], 1.0);
    let padding = "# a comment\n".repeat(20_000);
    let packed = [gzip(b"1,2\n"), gzip(padding.as_bytes()), gzip(b"3,4\n")].concat();
    assert_eq!(formats::parse_matrix(&packed).unwrap(), expected);
    assert_eq!(
        with_file(&packed, |path| formats::read_matrix(path)).unwrap(),
        expected
    );

    assert_refused(
        formats::parse_matrix(&packed[..packed.len() - 3]),
        "no whole .gz",
    );
    assert_refused(formats::parse_matrix(&gzip(&packed)), "gunzip");
}

#[test]
fn diagonals_leave_out_their_padding() {
    let rows = [
        [0.0, 0.0, 7.0, 0.0],
        [1.0, 0.0, 0.0, 8.0],
        [0.0, 2.0, 0.0, 0.0],
        [0.0, 0.0, 3.0, 0.0],
    ];
    let by_rows = integers("2, 4", &[1, 2, 3, 4, 5, 6, 7, 8]);
    let by_columns = npy("|i1", "2, 4", "True", &[1, 5, 2, 6, 3, 7, 4, 8]);
    for data in [by_rows, by_columns] {
        let offsets = integers("2,", &[-1, 2]);
        let file = sparse("dia", &[("data.npy", data), ("offsets.npy", offsets)]);
        assert_eq!(formats::parse_matrix(&file).unwrap(), of_rows(rows, 1.0));
    }
}

#[test]
fn blocks_need_not_be_square() {
    let file = |shape: &str, indices: &[i8]| {
        let arrays = [
            ("data.npy", integers(shape, &[1, 2, 3, 4, 0, 6])),
            ("indices.npy", integers("3,", indices)),
            ("indptr.npy", integers("5,", &[0, 1, 1, 3, 3])),
        ];
        formats::parse_matrix(&sparse("bsr", &arrays))
    };
    let rows = [
        [0.0, 0.0, 1.0, 2.0],
        [0.0; 4],
        [3.0, 4.0, 0.0, 6.0],
        [0.0; 4],
    ];
    assert_eq!(file("3, 1, 2", &[1, 0, 1]).unwrap(), of_rows(rows, 1.0));
    assert_refused(file("3, 1, 2", &[1, 0, 2]), "no index below 2");
    assert_refused(file("2, 1, 3", &[0, 0, 0]), "do not tile");
}

#[test]
fn gzip_may_have_several_members_and_padding() {
    let padding = vec![0; 700];
    let packed = [gzip(b"1,2\n"), gzip(b"3,4\n"), padding].concat();
    let expected = of_rows([[1.0, 2.0], [3.0, 4.0]], 1.0);
    assert_eq!(formats::parse_matrix(&packed).unwrap(), expected);

    let with_garbage = [packed, b"5,6\n".to_vec()].concat();
    assert_refused(formats::parse_matrix(&with_garbage), "no whole .gz file");
}

#[test]
fn what_follows_the_last_offset_is_spare_room() {
    let file = |layout: &str, shape: &str, last_offset: i8| {
        let arrays = [
            ("data.npy", integers(shape, &[5, 7, 9])),
            ("indices.npy", integers("3,", &[1, 0, -77])),
            ("indptr.npy", integers("5,", &[0, 1, 2, 2, last_offset])),
        ];
        formats::parse_matrix(&sparse(layout, &arrays))
    };
    let entries =
        |matrix: hilbert_galton::Matrix| (matrix.nonzeros(), matrix.get(0, 1), matrix.get(1, 0));
    assert_eq!(entries(file("csr", "3,", 2).unwrap()), (2, 5.0, 7.0));
    assert_eq!(entries(file("csc", "3,", 2).unwrap()), (2, 7.0, 5.0));
    assert_eq!(entries(file("bsr", "3, 1, 1", 2).unwrap()), (2, 5.0, 7.0));
    assert_refused(file("csr", "3,", 3), "holds -77");
    assert_refused(file("csr", "3,", 4), "holds 4");
}

#[test]
fn a_float32_stands_for_its_own_shortest_decimal() {
    let verdict = |entries: [f32; 4]| {
        let bytes: Vec<u8> = entries.into_iter().flat_map(f32::to_le_bytes).collect();
        let matrix = formats::parse_matrix(&npy("<f4", "2, 2", "False", &bytes)).unwrap();
        let answer = analysis::jordan(&matrix.into(), &JordanOptions::default()).unwrap();
        (answer.structure.diagonalizable, answer.structure.method)
    };
    assert_eq!(
        verdict([0.3, 0.1, -0.1, 0.1]),
        (Some(false), Method::Modular)
    );
    assert_eq!(
        verdict([0.3, 0.1, -0.1, 0.2]),
        (Some(true), Method::Modular)
    );

    // These are rounded, so only a tolerance finds their block.
    for divisor in [3.0, 7.0, 11.0, 1.3e-9] {
        let defective = [3.0, 1.0, -1.0, 1.0].map(|entry| entry / divisor);
        assert_eq!(verdict(defective), (Some(false), Method::Staircase));
        let simple = [3.0, 1.0, -1.0, 2.0].map(|entry| entry / divisor);
        assert_eq!(verdict(simple), (Some(true), Method::Staircase));
    }
}

#[test]
fn other_archives_are_named() {
    let array = || integers("1, 1", &[7]);
    let one = zip(&[("arr_0.npy", array())]);
    assert_eq!(formats::parse_matrix(&one).unwrap().get(0, 0), 7.0);

    let cases = [
        (zip(&[("p.npy", array()), ("q.npy", array())]), "'p', 'q'"),
        (zip(&[("[Content_Types].xml", Vec::new())]), "workbook"),
        (zip(&[("m.csv", b"1".to_vec())]), "unpack it"),
        (b"\xFD7zXZ\0\0".to_vec(), "unxz"),
        (b"MATLAB 5.0 MAT-file\0".to_vec(), "writematrix"),
    ];
    for (bytes, words) in cases {
        assert_refused(formats::parse_matrix(&bytes), words);
    }
}

#[test]
fn a_real_hermitian_matrix_is_symmetric() {
    let text = "%%MatrixMarket matrix coordinate real hermitian\n2 2 2\n1 1 1\n2 1 2\n";
    let expected = of_rows([[1.0, 2.0], [2.0, 0.0]], 1.0);
    assert_eq!(formats::parse_matrix(text.as_bytes()).unwrap(), expected);
    let complex = text.replace("real", "complex");
    assert_refused(formats::parse_matrix(complex.as_bytes()), "complex");
}
