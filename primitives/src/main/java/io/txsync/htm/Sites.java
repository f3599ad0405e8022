package io.txsync.htm;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Supplier;

/** What a policy has learned of each call site. Goes by name, so as to keep no class alive. */
final class Sites<S> {
  private final ConcurrentMap<String, S> states = new ConcurrentHashMap<>();
  private final Supplier<S> fresh;

  Sites(Supplier<S> fresh) {
    this.fresh = fresh;
  }

  S of(Class<?> site) {
    S state = states.get(site.getName());
    return state != null ? state : states.computeIfAbsent(site.getName(), name -> fresh.get());
  }
}
