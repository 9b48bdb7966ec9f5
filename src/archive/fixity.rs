//! Compares bytes with the digests that were recorded for them.

use std::io::{self, Read, Write};

use super::bag::Bag;
use super::{Member, Package, Source, Span, Storage, paths};
use crate::base::finding::{self, Finding};
use crate::base::{hash, parallel, text};

/// Copies a stream and returns its digest by each algorithm.
pub fn copy_and_hash(
    from: &mut dyn Read,
    to: &mut dyn Write,
    algorithms: &[&str],
) -> io::Result<Vec<String>> {
    let mut hashers: Vec<_> = algorithms
        .iter()
        .filter_map(|name| hash::by_algorithm(name))
        .collect();
    let mut buffer = vec![0; 1 << 17];
    loop {
        let length = from.read(&mut buffer)?;
        if length == 0 {
            return Ok(hashers
                .into_iter()
                .map(|hasher| hash::hex(&hasher.finalize()))
                .collect());
        }
        for hasher in hashers.iter_mut() {
            hasher.update(&buffer[..length]);
        }
        to.write_all(&buffer[..length])?;
    }
}

/// The digests of a file that lies by itself in a source.
pub fn digests_of(
    source: &Source,
    member: &Member,
    algorithms: &[&str],
) -> io::Result<Vec<String>> {
    copy_and_hash(
        &mut member.stream(source, &Span::of_bytes(Default::default()))?,
        &mut io::sink(),
        algorithms,
    )
}

/// Verifies every manifest of a bag. `progress` hears of each file's bytes.
pub fn verify_bag(package: &Package, bag: &Bag, progress: &(dyn Fn(u64) + Sync)) -> Vec<Finding> {
    let manifests = || bag.manifests.iter().chain(&bag.tag_manifests);
    let files: Vec<(&String, &Member)> = package
        .files()
        .iter()
        .filter(|(path, _)| manifests().any(|manifest| manifest.digests.contains_key(*path)))
        .collect();
    let in_one_pass = files
        .iter()
        .any(|(_, member)| matches!(member.place, Storage::TarGz { .. }));
    let groups: Vec<_> = files
        .chunks(if in_one_pass { files.len() } else { 1 })
        .collect();
    let found = parallel::map(&groups, parallel::cores(), |group| {
        let mut findings = Vec::new();
        let members: Vec<_> = group.iter().map(|(_, member)| *member).collect();
        let read = package.unpack(&members, &mut |index, stream| {
            let (path, member) = group[index];
            let listing: Vec<_> = manifests()
                .filter(|manifest| manifest.digests.contains_key(path))
                .collect();
            let algorithms: Vec<_> = listing.iter().map(|manifest| manifest.algorithm).collect();
            for (manifest, digest) in
                listing
                    .iter()
                    .zip(copy_and_hash(stream, &mut io::sink(), &algorithms)?)
            {
                if manifest.digests[path] != digest {
                    findings.push(finding::FIXITY.at(
                        path,
                        format!("its digest is {digest}, not the one in {}", manifest.file),
                    ));
                }
            }
            progress(member.size);
            Ok(())
        });
        findings.extend(read.err().map(|error| package.failure(group[0].0, &error)));
        findings
    });
    found.into_iter().flatten().collect()
}

/// Verifies the `-sha512.txt` that the DLA's packaging program puts beside a container, if there is one.
pub fn verify_container(package: &Package) -> Option<Finding> {
    let name = format!("{}-sha512.txt", paths::name(&package.path));
    let verify = || -> io::Result<bool> {
        let store = &package.source.store;
        let path = paths::join(paths::parent(&package.path), &name);
        let stated = match store.item(&path) {
            Err(error) if super::is_changed(&error) => return Ok(true),
            item => store.open(&path, item?.stamp)?.part(0, 4096).bytes()?,
        };
        let actual = copy_and_hash(
            &mut package.container_span().reader(),
            &mut io::sink(),
            &["sha512"],
        )?;
        Ok(text::decode(&stated, None)
            .text
            .split_whitespace()
            .any(|word| word.eq_ignore_ascii_case(&actual[0])))
    };
    match package.is_container().then(verify)? {
        Ok(true) => None,
        Ok(false) => Some(finding::FIXITY.at(
            &package.names[0],
            format!("its digest is not the one in {name}"),
        )),
        Err(error) => Some(package.failure(&name, &error)),
    }
}
