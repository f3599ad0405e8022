package io.txsync.checks;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.Location;
import com.tngtech.archunit.core.importer.Locations;
import com.tngtech.archunit.lang.ArchRule;
import com.tngtech.archunit.library.GeneralCodingRules;
import io.txsync.htm.Htm;
import io.txsync.htm.HtmStatus;
import io.txsync.htm.sim.ConflictDetection;
import io.txsync.htm.sim.HybridNorecBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Each rule comes with a class that breaks it, which shows that the rule can fail. */
class ArchitectureTest {
  private static final String INTERNAL = "io.txsync.internal..";
  private static final String STM = "io.txsync.stm..";
  private static final String ENGINE = "io.txsync.stm.engine";
  private static final String HTM = "io.txsync.htm";
  private static final String HTM_CORE = "io.txsync.htm.core";

  /** Much of the rest of Agrona is built on Unsafe. */
  private static final DescribedPredicate<JavaClass> RUN_CLEAN =
      resideInAnyPackage(
              "io.txsync..",
              "java..",
              "jdk.jfr..",
              "org.agrona.collections",
              "org.jspecify..",
              "org.objectweb.asm..")
          .or(nameMatching("org\\.agrona\\.concurrent\\.\\w*IdleStrategy"))
          .or(describe("primitive", type -> type.getBaseComponentType().isPrimitive()));

  private static final ArchRule API_IS_CLOSED =
      classes().that(describe("are API", ShowOnlyApiTypes::isApi)).should(new ShowOnlyApiTypes());

  /**
   * Release 0.1.0 has these beside the factories that make their users, so they cannot move below
   * those users. They are the only exceptions to {@link #NO_CYCLES}.
   */
  private static final DescribedPredicate<JavaClass> RELEASED_BESIDE_FACTORIES =
      belongToAnyOf(
          Htm.class,
          HtmStatus.class,
          ConflictDetection.class,
          HybridNorecBuilder.Form.class,
          HybridNorecBuilder.SoftwareFilter.class,
          HybridNorecBuilder.Subscription.class);

  private static final ArchRule NO_CYCLES =
      slices()
          .matching("io.txsync.(**)")
          .should()
          .beFreeOfCycles()
          .ignoreDependency(
              resideInAnyPackage(HTM_CORE, "io.txsync.htm.sim.hybrid", "io.txsync.htm.sim.line"),
              RELEASED_BESIDE_FACTORIES);

  static final List<Rule> RULES =
      List.of(
          new Rule(
              layer(ENGINE).mayUse(INTERNAL), "stm.engine", "{ io.txsync.stm.log.ValueLog log; }"),
          new Rule(
              layer("io.txsync.stm.log", "io.txsync.stm.snzi").mayUse(ENGINE, INTERNAL),
              "stm.log",
              "{ io.txsync.stm.norec.NorecEngine engine; }"),
          new Rule(
              layer("io.txsync.stm.norec", "io.txsync.stm.orec..")
                  .mayUse(ENGINE, "io.txsync.stm.snzi", "io.txsync.stm.contention", INTERNAL),
              "stm.norec",
              "{ io.txsync.stm.runtime.Transaction transaction; }"),
          // A compiled scout has no transaction, so its stand-ins must not reach the runtime.
          new Rule(
              layer("io.txsync.stm.standin").mayUse(ENGINE, INTERNAL),
              "stm.standin",
              "{ io.txsync.stm.runtime.Transaction transaction; }"),
          new Rule(layer(INTERNAL).mayUse(), "internal", "{ io.txsync.stm.TxInt cell; }"),
          new Rule(layer(STM).mayUse(INTERNAL), "stm.engine", "{ io.txsync.htm.Htm htm; }"),
          new Rule(
              layer(HTM, HTM_CORE).mayUse(STM, INTERNAL),
              "htm",
              "{ io.txsync.locks.TxLock lock; }"),
          new Rule(
              layer("io.txsync.locks..").mayUse(HTM, HTM_CORE, STM, INTERNAL),
              "locks",
              "{ io.txsync.barriers.SpinBarrier barrier; }"),
          new Rule(
              layer("io.txsync.barriers..").mayUse(HTM, HTM_CORE, STM, INTERNAL),
              "barriers",
              "{ io.txsync.locks.TxLock lock; }"),
          new Rule(
              layer("io.txsync.collections..").mayUse("io.txsync.stm", "io.txsync.stm.parts"),
              "collections",
              "{ io.txsync.stm.engine.Engine engine; }"),
          new Rule(
              layer("io.txsync.htm.sim..").mayUse(HTM, HTM_CORE, STM, INTERNAL),
              "htm.sim",
              "{ io.txsync.locks.TxLock lock; }"),
          // The agent's jar carries a private copy of "internal", and of nothing else of ours.
          new Rule(
              layer("io.txsync.agent..").mayUse(INTERNAL),
              "agent.sites",
              "{ io.txsync.locks.TxLock lock; }"),
          new Rule(
              layer("io.txsync.agent.sandbox..").mayUse(),
              "agent.sandbox",
              "{ io.txsync.agent.Agent agent; }"),
          new Rule(
              noClasses()
                  .that()
                  .resideOutsideOfPackage("io.txsync.agent..")
                  .should()
                  .dependOnClassesThat(not(RUN_CLEAN))
                  .as("only the agent may use code that could need a JVM flag or print a warning"),
              "locks",
              "{ org.agrona.concurrent.UnsafeBuffer buffer; }"),
          new Rule(
              noClasses()
                  .that()
                  .resideOutsideOfPackage("io.txsync.agent..")
                  .should(GeneralCodingRules.ACCESS_STANDARD_STREAMS),
              "stm",
              "{ void warn() { System.err.println(); } }"),
          new Rule(
              API_IS_CLOSED,
              "stm",
              "{ public void use(java.util.List<io.txsync.stm.engine.Engine[]> engines) {} }"),
          new Rule(
              API_IS_CLOSED,
              "stm",
              "extends Base {} class Base { public final Base self() { return this; } }"),
          new Rule(API_IS_CLOSED, "stm", "implements io.txsync.stm.engine.EngineProvider {}"));

  @ParameterizedTest
  @FieldSource("RULES")
  void librariesKeepTheRule(Rule rule) {
    rule.rule().check(Libraries.CLASSES);
  }

  @ParameterizedTest
  @FieldSource("RULES")
  void ruleCatchesItsOffender(Rule rule, @TempDir Path folder) throws IOException {
    String source =
        "package io.txsync."
            + rule.offendersPackage()
            + "; public abstract class Offender "
            + rule.offendersBody();
    Javac.compile("Offender", source, folder);
    JavaClasses offender = new ClassFileImporter().importPath(folder);

    assertThat(rule.rule().evaluate(offender).getFailureReport().getDetails())
        .anyMatch(detail -> detail.contains("Offender"));
  }

  @Test
  void packagesFormNoCycle() {
    NO_CYCLES.check(Libraries.CLASSES);
  }

  @Test
  void cycleIsCaught(@TempDir Path folder) throws IOException {
    Javac.compile(
        "Offender",
        "package io.txsync.stm.log; class Offender { io.txsync.stm.runtime.Transaction above; }",
        folder);
    JavaClasses classes =
        new ClassFileImporter()
            .importLocations(
                Stream.concat(
                        Stream.of(Location.of(folder)),
                        Locations.ofPackage("io.txsync.stm").stream())
                    .toList());

    assertThat(NO_CYCLES.evaluate(classes).getFailureReport().getDetails())
        .anyMatch(detail -> detail.contains("Offender"));
  }

  private static Layer layer(String... packages) {
    return new Layer(List.of(packages));
  }

  record Layer(List<String> packages) {
    /** That, of our code, the layer uses only itself and {@code lower}. */
    ArchRule mayUse(String... lower) {
      String[] own = packages.toArray(String[]::new);
      return noClasses()
          .that(resideInAnyPackage(own))
          .should()
          .dependOnClassesThat(
              resideInAPackage("io.txsync..")
                  .and(resideOutsideOfPackages(own))
                  .and(resideOutsideOfPackages(lower)))
          .as(packages + " may use only " + List.of(lower));
    }
  }

  record Rule(ArchRule rule, String offendersPackage, String offendersBody) {
    @Override
    public String toString() {
      return rule.getDescription();
    }
  }
}
