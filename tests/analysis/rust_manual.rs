//! The manual's table of the standard library is the one that the analysis uses. `BLESS=1` rewrites it.

#[test]
fn the_manual_lists_each_model_with_its_cost() {
    let path = crate::tables::workspace().join("docs/standard-library.md");
    let (page, table) =
        (std::fs::read_to_string(&path).unwrap(), aara::__private::standard_library_manual());
    let (introduction, listed) = page.split_at(page.find(table.lines().next().unwrap()).unwrap());
    if std::env::var_os("BLESS").is_some() {
        return std::fs::write(path, format!("{introduction}{table}")).unwrap();
    }
    assert_eq!(listed.replace("\r\n", "\n"), table);
}
