package io.txsync.checks;

import static java.util.stream.Collectors.toSet;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.lang.module.ModuleDescriptor.Exports;
import java.lang.module.ModuleFinder;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;

/** The four libraries, as compiled. */
final class Libraries {
  static final JavaClasses CLASSES =
      new ClassFileImporter()
          .importPaths(outputOf("primitives", "collections", "htm-sim", "agent"));

  /** The packages that the module descriptors export to everyone. */
  static final Set<String> EXPORTED =
      ModuleFinder.of(outputOf("primitives", "collections", "htm-sim")).findAll().stream()
          .flatMap(module -> module.descriptor().exports().stream())
          .filter(exports -> !exports.isQualified())
          .map(Exports::source)
          .collect(toSet());

  private Libraries() {}

  private static Path[] outputOf(String... modules) {
    return Stream.of(modules)
        .map(module -> Path.of("..", module, "target", "classes"))
        .toArray(Path[]::new);
  }
}
