import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.hive.conf.HiveConf;
import org.apache.hadoop.hive.ql.IDriver;
import org.apache.hadoop.hive.ql.processors.CommandProcessor;
import org.apache.hadoop.hive.ql.processors.CommandProcessorException;
import org.apache.hadoop.hive.ql.processors.CommandProcessorFactory;
import org.apache.hadoop.hive.ql.session.SessionState;
import org.apache.hadoop.hive.common.io.SessionStream;

/** `hive [--hiveconf NAME=VALUE]... -f FILE` on an embedded Hive. It stops at the first statement that fails. */
public class RunStatements {
  public static void main(String[] args) throws Exception {
    HiveConf conf = new HiveConf(SessionState.class);
    Path file = null;
    for (int i = 0; i < args.length; i += 2) {
      switch (args[i]) {
        case "-f" -> file = Path.of(args[i + 1]);
        case "--hiveconf" -> conf.set(args[i + 1].split("=", 2)[0], args[i + 1].split("=", 2)[1]);
        default -> throw new IllegalArgumentException("unknown option " + args[i]);
      }
    }

    SessionState session = new SessionState(conf);
    session.out = new SessionStream(System.out, true, "UTF-8");
    session.err = session.info = new SessionStream(System.err, true, "UTF-8");
    SessionState.start(session);
    int exitCode = 0;
    try {
      for (String statement : statementsOf(file)) run(statement, conf);
    } catch (CommandProcessorException error) {
      System.err.println(error.getMessage());
      exitCode = Math.max(error.getResponseCode() & 0xff, 1);
    } finally {
      session.close();
    }
    System.exit(exitCode);
  }

  /** Cuts at every semicolon, even within quotes, as the oldest of Hive's own clients do. */
  private static List<String> statementsOf(Path file) throws IOException {
    String text = Files.readString(file).replaceAll("(?m)^--.*$", "");
    return List.of(text.split(";")).stream().map(String::strip).filter(each -> !each.isEmpty()).toList();
  }

  private static void run(String statement, HiveConf conf) throws Exception {
    String[] words = statement.split("\\s+");
    CommandProcessor processor = CommandProcessorFactory.get(words, conf);
    if (!(processor instanceof IDriver driver)) {
      processor.run(statement.substring(words[0].length()).strip());
      return;
    }
    try (driver) {
      driver.run(statement);
      for (List<String> rows = new ArrayList<>(); driver.getResults(rows); rows.clear()) {
        rows.forEach(System.out::println);
      }
    }
  }
}
