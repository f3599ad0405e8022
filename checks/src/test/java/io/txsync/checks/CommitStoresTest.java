package io.txsync.checks;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaMethod;
import io.txsync.internal.spi.ProgramData;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A call between two stores of a commit could overflow the stack, and leave half of it. */
final class CommitStoresTest {
  @Test
  void methodsThatStoreTheProgramsDataMakeNoCall() {
    List<JavaMethod> stores =
        Libraries.CLASSES.stream()
            .flatMap(type -> type.getMethods().stream())
            .filter(method -> method.isAnnotatedWith(ProgramData.class))
            .toList();

    assertThat(stores)
        .isNotEmpty()
        .allSatisfy(method -> assertThat(method.getCallsFromSelf()).isEmpty());
  }
}
