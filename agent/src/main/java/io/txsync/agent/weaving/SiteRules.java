package io.txsync.agent.weaving;

import io.txsync.agent.sites.CallKind;
import java.util.BitSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which calls of one class are sites. */
final class SiteRules {
  private static final Set<String> MAPS =
      Set.of(
          "java/util/Dictionary",
          "java/util/Hashtable",
          "java/util/Map",
          "java/util/NavigableMap",
          "java/util/SortedMap");

  private static final Set<String> COLLECTIONS =
      Set.of(
          "java/util/Collection",
          "java/util/List",
          "java/util/NavigableSet",
          "java/util/Set",
          "java/util/SortedSet",
          "java/util/Stack",
          "java/util/Vector");

  final boolean monitors;
  final HelperMethods helpers;

  private final boolean jdkLocks;
  private final ClassLoader loader;
  private final Callees callees;
  private final ClassOutline type;

  SiteRules(
      boolean jdkLocks, boolean monitors, ClassLoader loader, Callees callees, ClassOutline type) {
    this.jdkLocks = jdkLocks;
    this.monitors = monitors;
    this.loader = loader;
    this.callees = callees;
    this.type = type;
    this.helpers = new HelperMethods(loader, callees, type);
  }

  /** The positions, among the class's methods, of those that may have a site. */
  BitSet findCandidates() {
    boolean[] sites = findCallees();
    BitSet candidates = new BitSet();
    for (int i = 0; i < type.methods.size(); i++) {
      ClassOutline.Method method = type.methods.get(i);
      if (((monitors || sites.length > 0) && type.mayUse(method, sites, monitors))
          || mayCallHelper(method)) {
        candidates.set(i);
      }
    }
    return candidates;
  }

  /** The kind of a call on a lock or a barrier, or null. */
  @Nullable CallKind lockCallOf(String name, String descriptor) {
    CallKind kind = CallKind.of(name, descriptor);
    return kind != null && (kind.isReplaced() || jdkLocks) ? kind : null;
  }

  /**
   * If the call may be of a synchronized method, the {@link Hook}'s test of its monitor; else null.
   * The test is made at run time, so a wrong guess costs only that.
   */
  @Nullable String monitorTestOf(
      String named, boolean isInterface, String name, String descriptor) {
    if (!monitors || name.equals("<init>")) {
      return null;
    }
    String owner = named;
    String method = null;
    for (int level = 0; level < Callees.MAX_SUPERCLASSES && Callees.isOfProgram(owner); level++) {
      method = method != null ? method : name.concat(descriptor);
      if (isInterface) {
        return callees.isSynchronizedSomewhere(method) ? Hook.ANY_MONITOR : null;
      }
      Callees.Summary summary = callees.summaryOf(loader, owner);
      if (summary.synchronizedMethods().contains(method)
          || (level == 0 && summary.isAbstract() && callees.isSynchronizedSomewhere(method))) {
        return Hook.ANY_MONITOR;
      }
      owner = summary.superName();
      if (owner == null) {
        return null;
      }
    }
    if (descriptor.startsWith("()") && !name.startsWith("po") && !name.startsWith("remove")) {
      return null; // sizes, views and iterators search nothing, unlike poll, pop and removeFirst
    }
    return MAPS.contains(owner)
        ? Hook.MAP_MONITOR
        : COLLECTIONS.contains(owner) ? Hook.COLLECTION_MONITOR : null;
  }

  /** By index in the constant pool, the methods whose calls are sites. Empty if there are none. */
  private boolean[] findCallees() {
    int count = type.reader.getItemCount();
    if (monitors) {
      callees.note(type.reader.getClassName(), type);
      // First all the classes, since a call through an interface depends on what they have.
      for (int i = 1; i < count; i++) {
        if (type.isCallee(i) && !type.isOfInterface(i) && Callees.isOfProgram(type.ownerOf(i))) {
          Callees.Summary unused = callees.summaryOf(loader, type.ownerOf(i));
        }
      }
    }
    boolean[] sites = {};
    for (int i = 1; i < count; i++) {
      if (type.isCallee(i) && isSite(i)) {
        sites = sites.length > 0 ? sites : new boolean[count];
        sites[i] = true;
      }
    }
    return sites;
  }

  private boolean isSite(int callee) {
    String name = type.nameOf(callee);
    String descriptor = type.descriptorOf(callee);
    return lockCallOf(name, descriptor) != null
        || (monitors
            && monitorTestOf(type.ownerOf(callee), type.isOfInterface(callee), name, descriptor)
                != null);
  }

  private boolean mayCallHelper(ClassOutline.Method method) {
    for (int callee : type.calleesBeforeTry(method)) {
      String key =
          helpers.keyOf(type.ownerOf(callee), type.nameOf(callee), type.descriptorOf(callee));
      if (!key.equals(HelperMethods.NONE)) {
        return true;
      }
    }
    return false;
  }
}
