"""What planners call due dates, calendars, months and weekdays, in the languages of the other tables.

As there, a role has tiers of phrases, best first, each written as one word without accents. A header is looked up
without its unit, its fillers and the words of DATE_OR_TIME, so "due" also stands for "Due date (planned)".
"""

DATE_OR_TIME = (
    "date dates time datetime dt at by data fecha datum zeit uhrzeit horario zeitpunkt "
    "job order ordem orden pedido auftrag commande ordine"
)
DATE_WORDS = "date dates data fecha datum by day days"

JOBS_TABLE = {
    "due": (
        "due duedate duedates duetime deadline deadlines dj prazo prazoentrega limite vencimento plazo plazoentrega "
        "vencimiento limiteentrega fallig falligkeit falligkeitsdatum falligam falligbis termin liefertermin endtermin "
        "fertigstellungstermin frist lieferfrist echeance delai butoir limitelivraison delailivraison scadenza",
        "delivery deliver deliverydue ship shipping dispatch promise promised need finishby latestfinish latestend "
        "customerdue requireddate requiredby requested requesteddelivery promiseddelivery "
        "entrega entregaprometida prometida compromiso "
        "necessidade lieferdatum lieferung wunschtermin kundentermin bedarfstermin spatestesende eckendtermin "
        "livraison consegna",
    ),
    "release": (
        "release releasedate releasedates releasetime rj earliest earlieststart notbefore startnotbefore "
        "startnoearlierthan liberacao liberacion iniciomaiscedo iniciomastemprano freigabe freigabedatum "
        "freigabetermin freigabezeit fruhesterstart fruhesterbeginn fruhesterstarttermin fruhestens fruhestensab "
        "auplustot debutauplustot liberation rilascio ankunftszeit instantechegada tempochegada tiempollegada",
        "ready readyfrom released available availablefrom availability arrival materialready materialavailable "
        "materialavailablefrom materialarrival material disponivel disponivelapartir disponiveldesde disponibilidade "
        "materialdisponivel chegada disponible disponibledesde disponibleapartir disponibilidad materialdisponible "
        "llegada verfugbar verfugbarab materialverfugbar materialverfugbarab bereitab disponibilite disponibile "
        "disponibiledal",
    ),
    "weight": (
        "penalty penalties weightlateness weighttardiness latenessweight tardinessweight lateweight delayweight "
        "penaltyweight latepenalty latenesspenalty tardinesspenalty delaypenalty latecost latenesscost tardinesscost "
        "delaycost costdelay costlateness penaltycost latefee wj multa multaatraso penalidade penalidadeatraso "
        "pesoatraso custoatraso penalizacao penalizacion penalizacionretraso pesoretraso costeretraso costoretraso "
        "strafe strafkosten vertragsstrafe verzugsstrafe verzugskosten verspatungskosten verspatungsgewicht gewichtung "
        "penalite penalites penaliteretard poidsretard penale penalita pesoritardo",
    ),
    "frozen": (
        "frozen frozento frozenmachine frozenline locked lockedto pinned pinnedto fixed firm congelado congelada "
        "fixado fixada fijado fijada fixiert eingefroren fige figee figesur figeesur gele gelesur congelato "
        "congelatosu fissato fissatosu",
    ),
    "frozen position": ("frozenposition frozensequence",),
}
# These head other things too: a column counts only if it holds dates, or its header says that it holds times.
DOUBTFUL_DATES = JOBS_TABLE["due"][1], JOBS_TABLE["release"][1]
PLAIN_RELEASE = "ready released arrival available chegada llegada"  # above numbers too, which "Material" is not
BARE_WEIGHT = "weight weights w peso gewicht poids"
PRIORITY = "priority prio urgency importance prioridade prioridad urgencia prioritat dringlichkeit priorite priorita"
SEQUENCE = "seq sequence position pos sequencia posicao secuencia posicion reihenfolge sequenza posizione"
PER = "per por pro je par"

AVAILABLE = (
    "available availablefrom availableafter free freefrom ready readyfrom busyuntil occupieduntil release disponivel "
    "disponivelapartir disponiveldesde livreapartir ocupadaate disponible disponibledesde disponibleapartir libredesde "
    "ocupadahasta verfugbar verfugbarab freiab belegtbis libreapartir disponibile disponibiledal disponibileda",
)
BARE_AVAILABLE = "available availabletime free disponivel disponible verfugbar disponibile"

SHIFTS_SHEET = (
    "shifts shift workinghours workingtimes turnos turno horarios schichten schicht schichtplan schichtmodell "
    "schichtzeiten arbeitszeiten equipes horaires turni orari"
)
DOWNTIME_SHEET = (
    "downtime downtimes maintenance holidays holiday shutdown shutdowns stops stoppages outages closures paradas "
    "paragens manutencao manutencoes feriados paros mantenimiento mantenimientos festivos stillstand stillstande "
    "stillstandszeiten wartung wartungen instandhaltung feiertage betriebsferien arrets feries fermetures fermi "
    "manutenzione manutenzioni festivi festivita"
)
FROM = (
    "from start starts begin begins shiftstart startshift first de desde inicio comeco comienzo entrada inicioturno "
    "von ab beginn anfang startzeit startdatum schichtbeginn debut du da dal dalle inizio",
)
TO = (
    "to until till through end ends finish shiftend endshift last ate a as fim termino saida fimturno hasta fin final "
    "salida finturno bis ende endzeit enddatum schichtende au jusqua jusquau al alle fine",
)
DAYS = (
    "days day weekday weekdays workdays workingdays daysofweek dayofweek daysoftheweek dayoftheweek dias dia "
    "diasdasemana diadasemana diasdelasemana diadelasemana tage tag wochentag wochentage arbeitstage jours jour "
    "giorni giorno",
)
DATE = ("date dates data fecha datum holiday feriado festivo feiertag",)
WORKING = "working work business uteis habiles laborables ouvres lavorativi"  # of days
BREAK = (
    "break breaks lunch pause pausa intervalo almoco refeicao descanso almuerzo comida mittagspause fruhstuckspause "
    "pausenbeginn pausenende"
)
CLOSED = "off closed none folga fechado libre cerrado descanso frei geschlossen ferme repos chiuso riposo"
LABELS = (
    "shift name reason description type crew team turno nome nombre motivo descricao descripcion tipo schicht grund "
    "bezeichnung equipe motif holiday feriado festivo feiertag note notes comment comments obs bemerkung"
)

MONTHS = (
    "january jan janeiro enero ene januar janner janvier janv gennaio gen",
    "february feb fevereiro fev febrero februar fevrier fevr febbraio",
    "march mar marco marzo marz mrz mars",
    "april apr abril abr avril avr aprile",
    "may maio mai mayo maggio mag",
    "june jun junho junio juni juin giugno giu",
    "july jul julho julio juli juillet juil luglio lug",
    "august aug agosto ago aout",
    "september sep sept setembro set septiembre setiembre septembre settembre",
    "october oct outubro out octubre oktober okt octobre ottobre ott",
    "november nov novembro noviembre novembre",
    "december dec dezembro dez diciembre dic dezember decembre dicembre",
)
# By language, from Monday, since "Do" is Thursday in German and Sunday in Spanish.
WEEKDAYS = {
    "en": "monday mon mo m, tuesday tue tues tu, wednesday wed we w, thursday thu thur thurs th, friday fri fr f, "
    "saturday sat sa s, sunday sun su",
    "pt": "segunda seg 2a, terca ter 3a, quarta qua 4a, quinta qui 5a, sexta sex 6a, sabado sab, domingo dom",
    "es": "lunes lun lu l, martes mar ma m, miercoles mie mi x, jueves jue ju j, viernes vie vi v, sabado sab sa s, "
    "domingo dom do d",
    "de": "montag mo, dienstag di, mittwoch mi, donnerstag do, freitag fr, samstag sonnabend sa, sonntag so",
    "fr": "lundi lun lu, mardi mar ma, mercredi mer me, jeudi jeu je, vendredi ven ve, samedi sam sa, dimanche dim di",
    "it": "lunedi lun, martedi mar, mercoledi mer, giovedi gio, venerdi ven, sabato sab, domenica dom",
}
THROUGH = "to through thru till until a ate al hasta bis au"
AND = "and e y und et from de da dal du von feira"
EVERY_DAY = (
    "daily everyday all alldays todos todososdias diario diariamente todoslosdias taglich alle alletage jedentag tous "
    "touslesjours tutti tuttiigiorni ognigiorno"
)
# Not "werktags", which by law has Saturday in it and by habit has not.
MONDAY_TO_FRIDAY = "weekdays weekday diasuteis uteis entresemana wochentags ensemaine joursouvres"
WEEKEND = "weekend weekends fimdesemana finsdesemana findesemana finesdesemana wochenende finesettimana"
NOON = "noon midday meiodia mediodia mittag midi mezzogiorno"
MIDNIGHT = "midnight meianoite medianoche mitternacht minuit mezzanotte"
