package io.txsync.checks.release;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.model.JApiClass;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Has japicmp compare the {@link PublicView}s of two builds, for {@code .ci/check-api}. A build is
 * a folder with its modules in {@code api} and what they need in {@code lib}.
 */
final class ApiCheck {
  /** The classes whose users would no longer compile or link, and japicmp's list of all changes. */
  record Result(List<String> broken, String changes) {}

  private ApiCheck() {}

  /** Takes the old build, the new build and a folder for temporary files. */
  public static void main(String[] args) throws IOException {
    Result result = compare(Path.of(args[0]), Path.of(args[1]), Path.of(args[2]));
    System.out.println(result.changes().strip());
    result.broken().forEach(name -> System.out.println("Incompatible: " + name));
    System.exit(result.broken().isEmpty() ? 0 : 1);
  }

  static Result compare(Path oldBuild, Path newBuild, Path scratch) throws IOException {
    PublicView oldView = new PublicView(oldBuild.resolve("api"));
    PublicView newView = new PublicView(newBuild.resolve("api"));
    newView.hideWhatIsHiddenIn(oldView);
    Options options = Options.newDefault();
    options.setOldArchives(List.of(archive(oldView, scratch.resolve("old.jar"))));
    options.setNewArchives(List.of(archive(newView, scratch.resolve("new.jar"))));
    options.setOutputOnlyModifications(true);
    JarArchiveComparatorOptions comparing = JarArchiveComparatorOptions.of(options);
    comparing.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    comparing.setOldClassPath(classPath(oldBuild, scratch.resolve("old.jar")));
    comparing.setNewClassPath(classPath(newBuild, scratch.resolve("new.jar")));

    List<JApiClass> classes =
        new JarArchiveComparator(comparing)
            .compare(options.getOldArchives(), options.getNewArchives());
    List<String> broken =
        classes.stream()
            .filter(type -> !type.isBinaryCompatible() || !type.isSourceCompatible())
            .map(JApiClass::getFullyQualifiedName)
            .toList();
    return new Result(broken, new StdoutOutputGenerator(options, classes).generate());
  }

  private static JApiCmpArchive archive(PublicView view, Path jar) throws IOException {
    view.writeJar(jar);
    return new JApiCmpArchive(jar.toFile(), Options.N_A);
  }

  private static List<String> classPath(Path build, Path view) throws IOException {
    try (Stream<Path> libraries = Files.list(build.resolve("lib"))) {
      return Stream.concat(Stream.of(view), libraries).map(Path::toString).toList();
    }
  }
}
