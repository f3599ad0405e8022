package io.txsync.stm.orec.tl2;

import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.engine.EngineProvider;
import java.util.List;

/** Offers the variants of TL2. */
public final class Tl2Provider implements EngineProvider {
  /** For {@code ServiceLoader}. */
  public Tl2Provider() {}

  @Override
  public List<EngineFactory> factories() {
    return List.of(
        factory("tl2", Tl2Engine.Variant.GV4),
        factory("tl2-gv5", Tl2Engine.Variant.GV5),
        factory("tl2-gv6", Tl2Engine.Variant.GV6),
        factory("tl2-ord", Tl2Engine.Variant.ORD));
  }

  private static EngineFactory factory(String name, Tl2Engine.Variant variant) {
    return new EngineFactory(
        name, "", variant == Tl2Engine.Variant.ORD, memory -> new Tl2Engine(variant, memory));
  }
}
