package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.alwaysScouting;

import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.util.Arrays;
import java.util.TreeSet;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;

/** A program that prints whatever might give the agent away. */
@SuppressWarnings("serial") // the default serialVersionUID is one such thing
final class SelfPortrait implements Serializable {
  private transient Lock lock;

  public static void main(String[] args) throws Exception {
    SelfPortrait self = new SelfPortrait();
    self.printFailure();
    self.lock = alwaysScouting();
    self.printFailure();
    self.lock = new ReentrantLock();
    Scouts.contend(self.lock, self::printFailure, () -> {});

    Class<?> type = SelfPortrait.class;
    System.out.println(ObjectStreamClass.lookup(type).getSerialVersionUID());
    Stream.<Object[]>of(
            type.getDeclaredFields(),
            type.getDeclaredMethods(),
            type.getDeclaredConstructors(),
            type.getInterfaces(),
            type.getNestMembers())
        .flatMap(Arrays::stream)
        .map(Object::toString)
        .sorted()
        .forEach(System.out::println);

    Module base = Object.class.getModule();
    for (String name : new TreeSet<>(base.getPackages())) {
      System.out.println(
          name
              + " "
              + base.isExported(name, type.getModule())
              + " "
              + base.isOpen(name, type.getModule()));
    }
  }

  private void printFailure() {
    Thread.currentThread().interrupt();
    try {
      lock.lockInterruptibly();
      lock.unlock();
    } catch (InterruptedException | NullPointerException e) {
      System.out.println(e);
      // An AAHTM lock is entered by the overload that takes a scout, so its own frames differ.
      Arrays.stream(e.getStackTrace())
          .filter(frame -> !frame.getClassName().startsWith("io.txsync.locks."))
          .forEach(System.out::println);
    }
    Thread.interrupted();
  }
}
