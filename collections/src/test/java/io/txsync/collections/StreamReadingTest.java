package io.txsync.collections;

import static com.google.common.testing.SerializableTester.reserialize;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Streams whose elements are of a child loader, or are not complete when they are inserted. */
class StreamReadingTest {
  /** An application's element, which also reads streams. The test defines it in a child loader. */
  @SuppressWarnings({"ComparableAndComparator", "ComparableType"}) // one class plays every part
  public record Item(int id)
      implements Serializable,
          Comparable<Object>,
          Comparator<Object>,
          Function<byte[], Callable<Object>> {
    @Override
    public int compareTo(Object other) {
      return compare(this, other);
    }

    @Override
    public int compare(Object one, Object other) {
      return one.toString().compareTo(other.toString());
    }

    @Override
    public String toString() {
      return "item " + id; // a record's own would look for the enclosing class, in another loader
    }

    @Override
    public Callable<Object> apply(byte[] stream) {
      return () -> new ObjectInputStream(new ByteArrayInputStream(stream)).readObject();
    }
  }

  static final class ChildLoader extends ClassLoader {
    ChildLoader() {
      super(TxHashMap.class.getClassLoader());
    }

    Class<?> defineItem() throws IOException {
      try (InputStream file = Item.class.getResourceAsStream("StreamReadingTest$Item.class")) {
        byte[] bytes = file.readAllBytes();
        return defineClass(Item.class.getName(), bytes, 0, bytes.length);
      }
    }
  }

  /** Its name is set only after its set has been read. */
  static final class Member implements Serializable, Comparable<Member> {
    private static final long serialVersionUID = 1;

    @SuppressWarnings("serial") // the test supplies a serializable one
    final Set<Member> club;

    final String name;

    Member(Set<Member> club, String name) {
      this.club = club;
      this.name = name;
    }

    @Override
    public int compareTo(Member other) {
      return name.compareTo(other.name);
    }
  }

  @Test
  @SuppressWarnings("unchecked") // the child's copy implements the same interfaces
  void classesAreFoundInTheLoaderOfTheCodeThatReads() throws Exception {
    Object item = new ChildLoader().defineItem().getConstructor(int.class).newInstance(1);
    TxTreeMap<Object, Object> tree = new TxTreeMap<>((Comparator<Object>) item);
    tree.put(item, item);
    TxHashMap<Object, Object> hash = new TxHashMap<>(Map.of(item, item));
    List<Object> originals =
        List.of(
            new ConcurrentHashMap<>(hash),
            hash,
            hash.keySet(),
            hash.keySet(item),
            hash.entrySet(),
            tree,
            tree.headMap(item, true),
            new TxHashSet<>(List.of(item)),
            new TxTreeSet<>(List.of(item)),
            new TxHashMap<>(Map.of("nested", hash)),
            new TxDeque<>(List.of(item)),
            tree.values());

    for (Object original : originals) {
      byte[] stream = ObjectStreams.write(original, part -> part);
      Object copy = ((Function<byte[], Callable<Object>>) item).apply(stream).call();
      assertThat(elementsOf(copy)).as("%s", original.getClass()).isEqualTo(elementsOf(original));
    }
    byte[] stream = ObjectStreams.write(tree, part -> part);
    Object copy = ((Function<byte[], Callable<Object>>) item).apply(stream).call();
    assertThat(((TxTreeMap<?, ?>) copy).comparator()).hasSameClassAs(item);
  }

  @Test
  void loneKeyMayReferToItsOwnTree() {
    for (Set<Member> club :
        List.<Set<Member>>of(new ConcurrentSkipListSet<>(), new TxTreeSet<>())) {
      Member member = new Member(club, "Ada");
      club.add(member);
      Member copy = reserialize(member);
      assertThat(copy.club).singleElement().isSameAs(copy);
    }
  }

  private static List<?> elementsOf(Object object) {
    return List.copyOf(object instanceof Map<?, ?> map ? map.entrySet() : (Collection<?>) object);
  }
}
