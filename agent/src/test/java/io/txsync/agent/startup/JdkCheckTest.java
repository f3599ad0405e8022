package io.txsync.agent.startup;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.InputStream;
import org.junit.jupiter.api.Test;

class JdkCheckTest {
  @Test
  void thisJdkIsKnown() {
    assertThatCode(JdkCheck::requireKnownJdk).doesNotThrowAnyException();
  }

  /** An {@code IllegalArgumentException} would pass for a wrong option, and stop the program. */
  @Test
  void classFilesOfAFutureJdkAreALinkageError() throws Exception {
    try (InputStream in = Object.class.getResourceAsStream("Object.class")) {
      byte[] future = in.readAllBytes();
      future[7] = 127;
      assertThatThrownBy(() -> JdkCheck.requireKnownFormat(future))
          .isInstanceOf(LinkageError.class)
          .hasMessageContaining("newer than the agent");
    }
  }
}
