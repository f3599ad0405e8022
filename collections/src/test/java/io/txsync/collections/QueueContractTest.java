package io.txsync.collections;

import com.google.common.collect.testing.QueueTestSuiteBuilder;
import com.google.common.collect.testing.TestStringQueueGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import io.txsync.stm.Stm;
import java.util.AbstractQueue;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;
import junit.framework.TestSuite;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Guava testlib's queue suite, with nothing suppressed. */
class QueueContractTest {
  @ParameterizedTest
  @EnumSource
  void dequeIsAQueue(DequeKind kind) {
    assertPasses(suite(kind::copyOf, CollectionFeature.SERIALIZABLE));
  }

  @ParameterizedTest
  @EnumSource
  void dequeIsAQueueFromBackToFront(DequeKind kind) {
    assertPasses(
        suite(
            elements -> {
              Deque<String> deque = kind.create(100);
              elements.forEach(deque::addFirst);
              return new Reversed(deque);
            },
            CollectionFeature.NONE));
  }

  @Test
  void txDequeIsAQueueInATransaction() {
    GuavaSuites.assertPasses(
        suite(TxDeque::new, CollectionFeature.SERIALIZABLE), test -> Stm.atomic(test::run));
  }

  private static TestSuite suite(
      Function<List<String>, Queue<String>> queues, CollectionFeature extra) {
    return QueueTestSuiteBuilder.using(
            new TestStringQueueGenerator() {
              @Override
              protected Queue<String> create(String[] elements) {
                return queues.apply(Arrays.asList(elements));
              }
            })
        .named("queue")
        .withFeatures(
            CollectionFeature.GENERAL_PURPOSE,
            CollectionFeature.KNOWN_ORDER,
            CollectionFeature.ALLOWS_NULL_QUERIES,
            extra,
            CollectionSize.ANY)
        .createTestSuite();
  }

  private static void assertPasses(TestSuite suite) {
    GuavaSuites.assertPasses(suite, Runnable::run);
  }

  private static final class Reversed extends AbstractQueue<String> {
    private final Deque<String> deque;

    Reversed(Deque<String> deque) {
      this.deque = deque;
    }

    @Override
    public boolean offer(String element) {
      return deque.offerFirst(element);
    }

    @Override
    public String poll() {
      return deque.pollLast();
    }

    @Override
    public String peek() {
      return deque.peekLast();
    }

    @Override
    public boolean remove(Object element) {
      return deque.removeLastOccurrence(element);
    }

    @Override
    public Iterator<String> iterator() {
      return deque.descendingIterator();
    }

    @Override
    public int size() {
      return deque.size();
    }
  }
}
