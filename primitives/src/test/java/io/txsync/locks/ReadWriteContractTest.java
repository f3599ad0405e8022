package io.txsync.locks;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.PublicMethods;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Runs one contract on the JDK's read-write lock and on ours. */
class ReadWriteContractTest {
  @Nested
  @Tag("slow")
  class JdkUnfair implements ReadWriteContract {
    @Override
    public ReadWriteSubject newSubject() {
      return ReadWriteSubject.of(new ReentrantReadWriteLock());
    }
  }

  @Nested
  @Tag("slow")
  class JdkFair implements FairReadWriteContract {
    @Override
    public ReadWriteSubject newSubject() {
      return ReadWriteSubject.of(new ReentrantReadWriteLock(true));
    }
  }

  @Nested
  class Unfair implements ReadWriteContract {
    @Override
    public ReadWriteSubject newSubject() {
      return ReadWriteSubject.of(new AahtmReadWriteLock());
    }
  }

  @Nested
  class Fair implements FairReadWriteContract {
    @Override
    public ReadWriteSubject newSubject() {
      return ReadWriteSubject.of(new AahtmReadWriteLock(true));
    }
  }

  @Test
  void hasEveryPublicMethodAndConstructorOfTheJdksLock() throws Exception {
    assertHasMethodsOf(ReentrantReadWriteLock.class, AahtmReadWriteLock.class);
    assertHasMethodsOf(ReentrantReadWriteLock.ReadLock.class, AahtmReadWriteLock.ReadLock.class);
    assertHasMethodsOf(ReentrantReadWriteLock.WriteLock.class, AahtmReadWriteLock.WriteLock.class);
    for (Constructor<?> model : ReentrantReadWriteLock.class.getConstructors()) {
      assertThat(AahtmReadWriteLock.class.getConstructor(model.getParameterTypes())).isNotNull();
    }
  }

  private static void assertHasMethodsOf(Class<?> jdk, Class<?> ours) throws Exception {
    for (Method model : PublicMethods.declaredBy(jdk)) {
      Class<?> result = model.getReturnType();
      if (jdk.equals(result.getEnclosingClass())) { // each returns its own nested class
        assertThat(ours.getMethod(model.getName()).getReturnType().getName())
            .isEqualTo(ours.getName() + "$" + result.getSimpleName());
      } else {
        assertThat(PublicMethods.counterpart(ours, model).getDeclaringClass()).isEqualTo(ours);
      }
    }
  }
}
