// Asks veraPDF about each file named on standard input, and prints "valid" or the rules of PDF/A-1b that it breaks.

import java.io.File;
import java.util.Scanner;
import java.util.TreeSet;
import org.verapdf.gf.foundry.VeraGreenfieldFoundryProvider;
import org.verapdf.pdfa.Foundries;
import org.verapdf.pdfa.flavours.PDFAFlavour;
import org.verapdf.pdfa.validation.profiles.Profiles;

public class Validate {
    public static void main(String[] arguments) throws Exception {
        VeraGreenfieldFoundryProvider.initialise();
        var foundry = Foundries.defaultInstance();
        // Read by hand, since a jar need not list it among its profiles.
        var profile = Profiles.profileFromXml(
            Foundries.class.getResourceAsStream("/org/verapdf/pdfa/validation/PDFA-1B.xml"));
        var names = new Scanner(System.in, "UTF-8");
        while (names.hasNextLine()) {
            try (var parser = foundry.createParser(new File(names.nextLine()), PDFAFlavour.PDFA_1_B)) {
                var result = foundry.createValidator(profile, false).validate(parser);
                var broken = new TreeSet<String>();
                for (var failed : result.getTestAssertions()) {
                    broken.add(failed.getRuleId().getClause() + " " + failed.getMessage().replaceAll("\\s+", " "));
                }
                System.out.println(result.isCompliant() ? "valid" : String.join("\t", broken));
            } catch (Exception failure) {
                System.out.println(failure.toString().replaceAll("\\s+", " "));
            }
        }
    }
}
