package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.txsync.stm.contention.StandardManager;
import io.txsync.testing.DefaultEngineOnly;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Naming, building and installing engines. */
@DefaultEngineOnly
final class StmEngineTest {
  @Test
  void namesAreInOrderAndEachFindsItsEngine() {
    assertThat(StmEngine.names())
        .isSorted()
        .doesNotHaveDuplicates()
        .contains("global-lock", "norec", "skystm", "tl2", "tl2-gv5", "tl2-gv6", "tl2-ord")
        .allSatisfy(name -> assertThat(StmEngine.named(name).name()).isEqualTo(name));
  }

  @ParameterizedTest
  @CsvSource({
    "global-lock, true",
    "norec, true",
    "norec-partitioned, true",
    "skystm, true",
    "tl2-ord, true",
    "tl2, false",
    "tl2-gv5, false",
    "tl2-gv6, false"
  })
  void onlyThePlainTl2sAreUnsafeForPrivatization(String name, boolean safe) {
    assertThat(StmEngine.named(name).isPrivatizationSafe()).isEqualTo(safe);
  }

  @Test
  void nameMustBeExact() {
    assertThatNullPointerException().isThrownBy(() -> StmEngine.named(null)).withMessage("name");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> StmEngine.named("TL2"))
        .withMessageContaining(String.join(", ", StmEngine.names()));
  }

  @Test
  void untouchedBuilderDescribesTheNamedSkyStm() {
    assertThat(StmEngine.skyStm().build())
        .hasToString(StmEngine.named("skystm").toString())
        .hasToString(
            "skystm[eagerAcquisition=true, snzi=true, privatization=true,"
                + " contentionManager=REQUESTER_WINS with back-off]");
  }

  @ParameterizedTest
  @CsvSource({"false, true, true", "true, false, true", "true, true, false"})
  void variantKeepsTheNameAndShowsItsSettings(boolean eager, boolean snzi, boolean privatization) {
    StmEngine variant =
        StmEngine.skyStm()
            .eagerAcquisition(eager)
            .snzi(snzi)
            .privatization(privatization)
            .contentionManager(StandardManager.AGE)
            .build();
    assertThat(variant.name()).isEqualTo("skystm");
    assertThat(variant.isPrivatizationSafe()).isEqualTo(privatization);
    assertThat(variant)
        .hasToString(
            "skystm[eagerAcquisition=%s, snzi=%s, privatization=%s, contentionManager=AGE]",
            eager, snzi, privatization);
  }

  @Test
  void builtVariantIgnoresLaterChangesToItsBuilder() {
    SkyStmBuilder builder = StmEngine.skyStm();
    StmEngine earlier = builder.build();
    assertThat(builder.privatization(false).build().isPrivatizationSafe()).isFalse();
    assertThat(earlier.isPrivatizationSafe()).isTrue();
  }

  @Test
  void nullManagerIsRefusedAndLeavesTheBuilderAsItWas() {
    SkyStmBuilder builder = StmEngine.skyStm().contentionManager(StandardManager.SIZE);
    assertThatNullPointerException().isThrownBy(() -> builder.contentionManager(null));
    assertThat(builder.build().toString()).contains("contentionManager=SIZE");
  }

  @Test
  void engineInUseCanBeInstalledAgainButNotReplaced() {
    StmEngine current = StmEngine.current();
    current.install();
    assertThatIllegalStateException()
        .isThrownBy(StmEngine.skyStm().snzi(false).build()::install)
        .withMessageContaining(current + " already serves this process");
    assertThat(StmEngine.current()).isSameAs(current);
  }

  @Test
  void installedEngineOverridesTheProperty(@TempDir Path folder) throws Exception {
    assertThat(ChildJvm.run(folder, Program.class, "-Dtxsync.engine=tl2")).isEqualTo("tl2-ord: 1");
  }

  static final class Program {
    private Program() {}

    public static void main(String[] args) {
      StmEngine.named("tl2-ord").install();
      TxInt cell = new TxInt(0);
      Stm.atomic(() -> cell.set(1));
      System.out.println(StmEngine.current().name() + ": " + cell.get());
    }
  }
}
