package io.txsync.stm.engine.tl2;

import io.txsync.stm.engine.Blueprint;
import io.txsync.stm.engine.EngineProvider;
import java.util.List;

/** Offers the variants of TL2. */
public final class Tl2Provider implements EngineProvider {
  /** For {@code ServiceLoader}. */
  public Tl2Provider() {}

  @Override
  public List<Blueprint> blueprints() {
    return List.of(
        blueprint("tl2", Tl2Engine.Variant.GV4),
        blueprint("tl2-gv5", Tl2Engine.Variant.GV5),
        blueprint("tl2-gv6", Tl2Engine.Variant.GV6),
        blueprint("tl2-ord", Tl2Engine.Variant.ORD));
  }

  private static Blueprint blueprint(String name, Tl2Engine.Variant variant) {
    return new Blueprint(
        name, "", variant == Tl2Engine.Variant.ORD, memory -> new Tl2Engine(variant, memory));
  }
}
