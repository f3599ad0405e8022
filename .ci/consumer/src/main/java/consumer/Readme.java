package consumer;

import io.txsync.barriers.*;
import io.txsync.collections.*;
import io.txsync.locks.*;
import io.txsync.stm.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.locks.*;

/** ReadmeTest and check-install paste the README's Java snippets into this program. */
public final class Readme {
  private Readme() {}

  public static void main(String[] args) throws Exception {
    // SNIPPETS
  }
}
