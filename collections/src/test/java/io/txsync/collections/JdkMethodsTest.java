package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Holds each collection to the public constructors and methods of the class that it replaces. */
class JdkMethodsTest {
  record StandIn(Class<?> ours, Class<?> jdk) {}

  static final List<StandIn> STAND_INS =
      List.of(
          new StandIn(TxHashMap.class, ConcurrentHashMap.class),
          new StandIn(TxHashMap.KeySetView.class, ConcurrentHashMap.KeySetView.class),
          new StandIn(TxHashSet.class, ConcurrentHashMap.KeySetView.class),
          new StandIn(TxTreeMap.class, ConcurrentSkipListMap.class),
          new StandIn(TxTreeSet.class, ConcurrentSkipListSet.class),
          new StandIn(TxDeque.class, LinkedBlockingDeque.class));

  /** The set is no view, and so has no map to give out. */
  private static final Set<String> ONLY_OF_VIEWS = Set.of("getMap", "getMappedValue");

  @ParameterizedTest
  @FieldSource("STAND_INS")
  void hasEveryMethodOfTheJdksClass(StandIn pair) throws Exception {
    for (Method theirs : pair.jdk().getMethods()) {
      if (pair.ours() == TxHashSet.class && ONLY_OF_VIEWS.contains(theirs.getName())) {
        continue;
      }
      Method ours = pair.ours().getMethod(theirs.getName(), theirs.getParameterTypes());
      assertThat(Modifier.isStatic(ours.getModifiers()))
          .as("%s is static", ours)
          .isEqualTo(Modifier.isStatic(theirs.getModifiers()));
      assertThat(ours.getDeclaringClass()).as("the class of %s", ours).isPublic();
      assertThat(theirs.getExceptionTypes()).containsAll(List.of(ours.getExceptionTypes()));
      assertThat(expectedResult(theirs)).as("%s", ours).isAssignableFrom(ours.getReturnType());
    }
  }

  @ParameterizedTest
  @FieldSource("STAND_INS")
  void hasEveryConstructorAndInterfaceOfTheJdksClass(StandIn pair) {
    assertThat(constructorsOf(pair.ours())).containsAll(constructorsOf(pair.jdk()));
    assertThat(pair.jdk().getInterfaces()).allMatch(type -> type.isAssignableFrom(pair.ours()));
  }

  private static Class<?> expectedResult(Method theirs) {
    if (theirs.getName().equals("keySet") && theirs.getParameterCount() == 0) {
      return theirs.getReturnType().isInterface()
          ? theirs.getReturnType()
          : Set.class; // as released
    }
    return STAND_INS.stream()
        .filter(pair -> pair.jdk() == theirs.getReturnType())
        .<Class<?>>map(StandIn::ours)
        .findFirst()
        .orElse(theirs.getReturnType());
  }

  private static List<List<Class<?>>> constructorsOf(Class<?> type) {
    return Stream.of(type.getConstructors())
        .map(each -> List.of(each.getParameterTypes()))
        .toList();
  }
}
